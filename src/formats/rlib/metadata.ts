// Reads what is plain in rustc's metadata, which is a file of its own (.rmeta) or part of an rlib. There is no
// specification, and the layout changes without notice, even within one metadata version. So each field is found by
// its shape, and one that does not have the expected shape is left out. The names are those of rustc_metadata.
import { hex } from '../../core/base/text';
import { hasSignature, latin1, utf8 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import type { Cursor } from '../../core/decode/cursor';
import type { FormatIdentity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import { propertyOf } from '../../core/model/library';
import { faults } from './faults';
import { readCrateRoot, STR_SENTINEL } from './metadata-root';

export const metadataIdentity: FormatIdentity = {
  id: 'rmeta',
  title: 'Rust metadata (rmeta)',
  role: 'checked object',
};

/** `METADATA_HEADER` is this, and then `METADATA_VERSION` in one byte. */
export const METADATA_MAGIC = 'rust\0\0\0';
/** Up to version 4, four zero bytes come first. */
const EARLY_MAGIC = `\0\0\0\0${METADATA_MAGIC}`;
const MAGIC_END_BYTES = 'rust-end-file';
/** The end mark came with rustc 1.80, within metadata version 9. The nightly builds of 1.80 may lack it. */
const FIRST_RELEASE_WITH_END_MARK = 81;
const FIRST_VERSION_WITH_64_BIT_ROOT = 9;
/** Of a later version, neither the position of the root nor the end mark is relied on. */
const LAST_KNOWN_VERSION = 10;
/** The compiler's version starts within this many bytes of the magic. */
const HEADER_REACH = 96;
/** Enough for the header and a compiler version of any length that one byte can give. */
const METADATA_HEAD_BYTES = 256;
/** Apple's archives pad a member with up to this many line feeds. */
const MAX_PADDING = 7;

const PRIVATE = 'The rest is private to the compiler, and only the same build of rustc can read it.';

export function isMetadata(head: Uint8Array): boolean {
  return hasSignature(head, METADATA_MAGIC) || hasSignature(head, EARLY_MAGIC);
}

/** Finds the compiler's version, which a length byte precedes, in bytes that start with the metadata's magic. */
export function findCompilerVersion(head: Uint8Array): ByteRange | undefined {
  const offset = latin1(head.subarray(0, HEADER_REACH)).indexOf('rustc ');
  return offset < 0 ? undefined : { offset, size: head[offset - 1]! };
}

/** Adds the version of rustc, whose text is at `evidence`, as a property and as build facts. */
export function describeCompiler(file: InputFile, value: string, evidence: ByteRange): void {
  file.property('compiler', 'Compiler', value);
  const reason =
    "The crate's metadata names the build of rustc that wrote it. Any other refuses it with E0514.";
  const fact = { value, evidence, reason, restates: 'compiler' };
  file.buildFacts = () =>
    Promise.resolve([
      { key: 'compiler', ...fact },
      { key: 'requiredCompiler', ...fact },
    ]);
}

interface MetadataHeader {
  version: number;
  /** Absent in a version that is not known. */
  root?: { position: number; field: ByteRange };
}

function readHeader(cursor: Cursor, magicSize: number): MetadataHeader {
  cursor.bytes('Magic', magicSize, "Marks rustc's metadata.");
  const version = cursor.u8('Version', 'The version of the encoding. Many releases of rustc share one.');
  if (version > LAST_KNOWN_VERSION) return { version };
  const is64Bit = version >= FIRST_VERSION_WITH_64_BIT_ROOT;
  const field = { offset: cursor.offset, size: is64Bit ? 8 : 4 };
  const about = 'Where the description of the crate starts.';
  const position = cursor.word(is64Bit, 'Root position', about, (value) => ({
    value: hex(value),
    link: value,
  }));
  return { version, root: { position, field } };
}

/** Adds the compiler's version. Returns where it ends, or undefined after a fault. */
function readCompiler(file: InputFile, head: Uint8Array, { root }: MetadataHeader): number | undefined {
  const text = findCompilerVersion(head);
  if (!text) {
    // A cut here is reported for the root, which lies further on.
    const start = root ? root.field.offset + root.field.size : 0;
    if (root && root.position < file.size)
      file.report(faults.invalid, start, 1, `Expected the compiler's version at ${hex(start)}, found none.`);
    return undefined;
  }
  const lengthField = { offset: text.offset - 1, size: 1 };
  if (!file.expectBytes(faults.cut, "The compiler's version", text.offset, text.size, lengthField))
    return undefined;
  const value = utf8(file.source.read(text.offset, text.size));
  const textEnd = text.offset + text.size;
  const end = head[textEnd] === STR_SENTINEL ? textEnd + 1 : textEnd;
  describeCompiler(file, value, text);
  file.addNode({
    label: 'Compiler',
    about: 'The build of rustc that wrote the metadata. Any other build refuses it.',
    region: 'header',
    offset: lengthField.offset,
    size: end - lengthField.offset,
    value,
  });
  return end;
}

/** Adds the end mark to the outline. Returns where it starts, or undefined if the file lacks it. */
function readEndMark(file: InputFile): number | undefined {
  const tailStart = Math.max(0, file.size - MAGIC_END_BYTES.length - MAX_PADDING);
  const tail = latin1(file.source.read(tailStart, file.size - tailStart)).replace(/\n+$/, '');
  if (!tail.endsWith(MAGIC_END_BYTES)) return undefined;
  const size = MAGIC_END_BYTES.length;
  const offset = tailStart + tail.length - size;
  const about = 'Shows that rustc wrote the file to its end.';
  file.addNode({ label: 'End mark', about, region: 'header', offset, size, value: MAGIC_END_BYTES });
  return offset;
}

function needsEndMark(file: InputFile): boolean {
  const release = /^rustc 1\.(\d+)/.exec(String(propertyOf(file, 'compiler')))?.[1];
  return Number(release) >= FIRST_RELEASE_WITH_END_MARK;
}

function reportCut(file: InputFile, { root }: MetadataHeader, hasEndMark: boolean): void {
  if (!root) return;
  if (root.position >= file.size) {
    const message = `The crate root should start at ${hex(root.position)}, but the metadata ends at ${hex(file.size)}.`;
    if (hasEndMark) file.report(faults.invalid, root.field.offset, root.field.size, message);
    else file.reportCut(faults.cut, root.field, root.position + 1, message);
  } else if (!hasEndMark && needsEndMark(file)) {
    const message = `The metadata is cut short: expected it to end with "${MAGIC_END_BYTES}" at ${hex(file.size)}.`;
    file.report(faults.cut, file.size - 1, 1, message);
  }
}

function addPrivateNode(file: InputFile, start: number, end: number): void {
  const about = "The crate's items, types and generic code, in an encoding that is private to the compiler.";
  if (end > start) file.addNode({ label: 'Private data', about, offset: start, size: end - start });
}

export function decodeMetadata(file: InputFile): void {
  if (file.size === 0) {
    file.property(
      'noSymbols',
      'No symbols',
      'It is empty, as rustc leaves it for a crate that is no library.',
    );
    return;
  }
  const head = file.source.read(0, METADATA_HEAD_BYTES);
  const magicSize = hasSignature(head, EARLY_MAGIC) ? EARLY_MAGIC.length : METADATA_MAGIC.length;
  // The position of the root is big-endian while it has 32 bits, whatever the target.
  file.littleEndian = (head[magicSize] ?? 0) >= FIRST_VERSION_WITH_64_BIT_ROOT;
  const header = file.attempt(faults.cut, () => readHeader(file.cursor(0), magicSize));
  if (!header) {
    file.markUnreadableFrom(0);
    return;
  }
  const { version, root } = header;
  const headerSize = magicSize + 1 + (root?.field.size ?? 0);
  const heading = { label: 'Header', about: 'The version of the encoding.', region: 'header' } as const;
  file.addNode(file.node(heading, 0, headerSize, (cursor) => readHeader(cursor, magicSize)));

  const bodyStart = readCompiler(file, head, header) ?? headerSize;
  file.property('metadataVersion', 'Metadata version', version);
  const endMark = readEndMark(file);
  const bodyEnd = endMark ?? file.size;
  reportCut(file, header, endMark !== undefined);
  const isRootInBody = root !== undefined && root.position >= bodyStart && root.position < bodyEnd;
  const plainPart = isRootInBody ? readCrateRoot(file, root.position) : undefined;
  addPrivateNode(file, bodyStart, plainPart?.offset ?? bodyEnd);
  if (plainPart) addPrivateNode(file, plainPart.offset + plainPart.size, bodyEnd);
  file.property('noSymbols', 'No symbols', `Only the header of rustc's metadata is plain. ${PRIVATE}`);
}
