// Finds out whether an archive holds a Rust crate, and describes the crate from rustc's metadata or LCCC's manifest.
import { quote } from '../../core/base/text';
import { hasSignature, latin1, utf8 } from '../../core/bytes/encodings';
import type { InputFile } from '../../core/decode/input-file';
import type { ArchiveContents } from '../../core/model/contents';
import { propertyOf } from '../../core/model/library';
import type { Member } from '../../core/model/member';
import type { PackedMembers } from '../../core/model/packed-members';
import type { Archive } from '../ar/archive';
import { faults } from './faults';
import { decodeManifest, manifestIdentity } from './manifest';
import { compressedContent, COMPRESSIONS, CONTENT } from './manifest-names';
import { HEADER_FIELDS } from './manifest-records';
import { describeCompiler, findCompilerVersion, METADATA_MAGIC } from './metadata';
import { STRIP_REMEDY } from './stripped';

/** LCCC's compiled macro definitions start with this. */
const MACRO_MAGIC = '\xc0RML';
/** rustc wraps its metadata in an object whose headers come to far less than this. */
const RUSTC_SEARCH_BYTES = 64 * 1024;
const MIXED_COMPILERS =
  'rustc refuses to use both, with error E0514. Build them with one version, after "cargo clean".';

/** Describes the crate that an archive holds. Returns false if it is a plain static library. */
export async function describeCrate(file: InputFile, archive: Archive): Promise<boolean> {
  const { contents, isThin } = archive;
  const { members } = contents;
  // The names in a thin archive are paths.
  const findMember = (wanted: string): Member | undefined =>
    Array.from(members.containing(wanted), (position) => members.at(position)!).find(
      ({ name }) => name === wanted || (isThin && name.endsWith(`/${wanted}`)),
    );
  const manifest = findMember('.rmanifest');
  const metadata = manifest ? undefined : (findMember('lib.rmeta') ?? findMember('rust.metadata.bin'));
  if (manifest && !isThin) await readRootManifest(file, archive, manifest);
  if (metadata) {
    contents.namespace = crateName(members);
    file.property('name', 'Crate', contents.namespace);
    if (!isThin) readMetadataMember(file, metadata);
    const compiler = propertyOf(file, 'compiler');
    if (compiler) contents.compilerTie = { compiler: String(compiler), consequence: MIXED_COMPILERS };
  }
  return (manifest ?? metadata) !== undefined;
}

/** rustc names an object "OUTPUT.CRATE.HASH-cgu.N.rcgu.o" or, in an incremental build, "CRATE-HASH.ID.rcgu.o". */
function crateName(members: PackedMembers): string | undefined {
  const [position] = members.containing('.rcgu.o');
  const name = members.at(position)?.name.replace(/^.*\//, '') ?? '';
  return (/^[^.]+\.(\w+)\.\w+-cgu\./.exec(name) ?? /^(\w+)[.-]/.exec(name))?.[1];
}

/** Adds the compiler's version, or reports that the metadata is gone. */
function readMetadataMember(file: InputFile, member: Member): void {
  const bytes = file.source.read(member.offset, Math.min(member.size!, RUSTC_SEARCH_BYTES));
  const text = latin1(bytes);
  for (let at = text.indexOf(METADATA_MAGIC); at >= 0; at = text.indexOf(METADATA_MAGIC, at + 1)) {
    const metadata = bytes.subarray(at);
    const compiler = findCompilerVersion(metadata);
    if (!compiler) continue;
    const value = utf8(metadata.subarray(compiler.offset, compiler.offset + compiler.size));
    describeCompiler(file, value, { offset: member.offset + at + compiler.offset, size: compiler.size });
    file.property('metadataVersion', 'Metadata version', metadata[METADATA_MAGIC.length]);
    return;
  }
  // The earliest "rust.metadata.bin" has no magic, and a member that is cut short or not read whole may have lost none.
  const isSearchedWhole = bytes.length === member.size;
  if (member.name === 'lib.rmeta' && isSearchedWhole && !text.includes(METADATA_MAGIC))
    reportLostMetadata(file, member);
}

function reportLostMetadata(file: InputFile, { offset, size }: Member): void {
  const kind = file.kindAt(offset, size!);
  // LCCC allows any member to be compressed.
  if (kind.role === 'compressed') return;
  const message = kind.compiled
    ? `"lib.rmeta" has lost its section ".rmeta", probably to strip, so rustc refuses the library with E0786. ${STRIP_REMEDY}`
    : '"lib.rmeta" holds no metadata, so rustc refuses the library with E0786. Build the crate again.';
  file.report(faults.lostMetadata, offset, size!, message);
}

async function readRootManifest(
  file: InputFile,
  { contents, isComplete }: Archive,
  manifest: Member,
): Promise<void> {
  const part = file.part(manifest.offset, manifest.size!, manifestIdentity);
  const claimed = await decodeManifest(part);
  file.properties.push(...part.properties);
  contents.namespace = propertyOf(part, 'name')?.toString();
  // A manifest that the end of the archive cuts off is reported as a cut member already.
  const diagnostics = part.size === manifest.size ? part.diagnostics.toArray() : [];
  for (const diagnostic of diagnostics) {
    const message = `In ".rmanifest": ${diagnostic.message}`;
    file.diagnostics.add({
      ...diagnostic,
      offset: Math.min(manifest.offset + diagnostic.offset, file.size - 1),
      message,
    });
  }
  // A `file_contents` of 0 means that the writer did not know what the archive holds.
  if (claimed.length > 0 && isComplete) await checkContents(file, contents, manifest, new Set(claimed));
}

/** Which bit of `file_contents` a member calls for, by the name of the bit. */
function contentOf(file: InputFile, { name, offset, size }: Member): string | undefined {
  const kind = file.kindAt(offset, size!);
  if (kind.role === 'compressed') return compressedContent(kind.id);
  // The root manifest, and one such as ".gz.rmanifest" that describes compressed members, are no module manifests.
  if (kind.id === manifestIdentity.id)
    return /^\.(\w+\.)?rmanifest$/.test(name) ? undefined : CONTENT.manifests;
  if (kind.id === 'ar' || kind.id === 'rlib') return CONTENT.rlibs;
  if (kind.compiled) return CONTENT.objects;
  if (name.endsWith('.rs')) return CONTENT.sources;
  return size! >= 4 && hasSignature(file.source.read(offset, 4), MACRO_MAGIC) ? CONTENT.macros : undefined;
}

/** Checks the manifest's `file_contents` against the members. */
async function checkContents(
  file: InputFile,
  { members }: ArchiveContents,
  manifest: Member,
  claimed: Set<string>,
): Promise<void> {
  const examples = new Map<string | undefined, Member>();
  await file.task.each(members.length, (index) => {
    const content = contentOf(file, members.at(index)!);
    if (!examples.has(content)) examples.set(content, members.at(index)!);
  });
  const compressed = COMPRESSIONS.map(compressedContent);
  const hasCompressedMembers = compressed.some((content) => examples.has(content));
  const field = HEADER_FIELDS.file_contents;
  const complain = (message: string): void =>
    file.report(faults.contents, manifest.offset + field.offset, field.size, message);
  for (const content of [...Object.values(CONTENT), ...compressed]) {
    const example = examples.get(content);
    if (example && !claimed.has(content))
      complain(`The manifest claims no ${content}, but the archive has ${quote(example.name)}.`);
    // A compressed member may hold content of any other kind.
    const mayBeHidden = hasCompressedMembers && !compressed.includes(content);
    if (!example && claimed.has(content) && !mayBeHidden) {
      complain(`The manifest claims ${content}, but the archive has none.`);
    }
  }
}
