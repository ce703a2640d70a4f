// Decodes a Sushi library section by section: the header, the metadata, the source and the bitcode.
import { grouped, hex, hexBytes, quote, shorten } from '../../core/base/text';
import { unreadableNode } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import type { ModuleWithMembersContents } from '../../core/model/contents';
import type { Fault } from '../../core/model/diagnostic';
import { TIME_STAMPS } from '../../core/model/build-trace';
import { limits } from '../../core/model/limits';
import { PackedMembers } from '../../core/model/packed-members';
import { jsonPieces } from '../msgpack/json';
import { valueNode } from '../msgpack/outline';
import { scanMessagePack, type ScannedSection } from '../msgpack/scan';
import { PackedValue } from '../msgpack/value';
import { declarations } from './declarations';
import { slibFacts } from './facts';
import { faults } from './faults';
import {
  checkReservedFields,
  featuresOf,
  HEADER_SIZE,
  KIND_FIELD,
  KINDS,
  MAGIC,
  METADATA_LENGTH_FIELD,
  readHeader,
  VERSION_FIELD,
  type SlibHeader,
} from './header';
import { BitcodeImplementations } from './implementations';
import { KEY_PURPOSES } from './keys';
import { report, type SlibSummary } from './report';
import { checkShape } from './shape';
import { readSourceUnits, type SourceUnits } from './source-units';
import { KEYWORDS } from './syntax';

/** The Sushi compiler refuses a larger file. */
const MAX_FILE_SIZE = 2 ** 30;
const LENGTH_FIELD_SIZE = 8;

/** A section, as the length field before it declares it. */
interface SectionExtent {
  offset: number;
  length: bigint;
  /** Whether the file ends inside the section. */
  isCut: boolean;
}

export async function decode(file: InputFile): Promise<void> {
  const header = openContainer(file);
  if (!header) return;
  const { version, metadataLength } = header;
  const module = file.holds<ModuleWithMembersContents>({
    kind: 'module with members',
    declarations: [],
    keywords: KEYWORDS,
    languages: [{ ids: ['sushi'], extensions: ['sushi'] }],
    members: new PackedMembers(),
  });
  const { members } = module;
  const isCut = !file.expectBytes(
    faults.metadataCut,
    'Metadata',
    HEADER_SIZE,
    metadataLength,
    METADATA_LENGTH_FIELD,
  );
  const { root: metadata, isComplete } = await scanSection(file, 'Metadata', {
    offset: HEADER_SIZE,
    length: metadataLength,
    isCut,
  });
  if (metadata.type) {
    file.addNode({
      ...valueNode('Metadata', "The library's interface, as MessagePack.", metadata, KEY_PURPOSES),
      region: 'symbols',
    });
    module.metadataJson = () => jsonPieces(metadata);
  }
  addProperties(file, metadata);
  file.buildFacts = () => Promise.resolve(slibFacts(metadata));

  const summary: SlibSummary = { version, metadata };
  const { isKnown } = featuresOf(version);
  const units = isKnown && !isCut ? await readPayload(file, members, header, summary) : undefined;
  // The compiler reports a cut section before a wrong shape, so the shape is checked last here too.
  const isSound = isKnown && isComplete && (await checkShape(file, metadata, version));

  const implementations = await readImplementations(file, members, summary);
  if (isComplete) await implementations?.checkPublicFunctions(file, metadata);
  module.declarations = declarations(
    metadata,
    version,
    units?.memberByName ?? new Map<string, number>(),
    implementations,
  );
  module.findInSource = units?.findInSource;
  if (metadata.type !== 'map') return;
  module.report = () => report(summary);
  const parts = { header, metadata, isComplete, isSound, unitTexts: units?.textByName };
  module.readInterface = async (task) => (await import('./interface')).readInterface(parts, task);
}

/** Finds the functions that the bitcode defines, if the library has bitcode. */
async function readImplementations(
  file: InputFile,
  members: PackedMembers,
  { bitcodeSize }: SlibSummary,
): Promise<BitcodeImplementations | undefined> {
  if (!bitcodeSize) return undefined;
  // The bitcode is the last member.
  const member = members.length - 1;
  const { offset, size } = members.at(member)!;
  if (file.kindAt(offset, size!).id !== 'bitcode') return undefined;
  return BitcodeImplementations.read(file, members, member);
}

/** Reads and checks the header. */
function openContainer(file: InputFile): SlibHeader | undefined {
  const hasMagic = file.expectMagic(faults.wrongMagic, MAGIC);
  const hasVersion = file.size >= VERSION_FIELD.offset + VERSION_FIELD.size;
  const version = hasVersion ? file.cursor(VERSION_FIELD.offset).u32('Version', '') : undefined;
  const isKnown = version !== undefined && featuresOf(version).isKnown;
  // With a damaged magic but a sound version, the rest is likely to be readable.
  if (!hasMagic && !isKnown) return undefined;
  if (file.size > MAX_FILE_SIZE) {
    file.report(
      faults.tooLarge,
      MAX_FILE_SIZE,
      file.size,
      `Expected at most ${grouped(MAX_FILE_SIZE)} bytes, found ${grouped(file.size)}.`,
    );
  }
  const heading = {
    label: 'Header',
    about: 'The fixed 52 bytes that open the file.',
    region: 'header',
  } as const;
  const header = file.structure(heading, 0, HEADER_SIZE, faults.metadataCut, readHeader);
  file.property('version', 'Container version', version);
  if (version !== undefined && !isKnown) {
    file.report(
      faults.version,
      VERSION_FIELD.offset,
      VERSION_FIELD.size,
      `Expected a container version from 1 to 6 at 0x10, found ${version}.`,
    );
  } else if (header) checkReservedFields(file, header);
  return header;
}

/** Scans a section that holds one MessagePack value, and marks in the outline what could not be decoded. */
async function scanSection(
  file: InputFile,
  name: string,
  { offset, length, isCut }: SectionExtent,
): Promise<ScannedSection> {
  const size = file.available(offset, Number(length));
  const bytes = await file.readTable(name, offset, isCut ? Math.min(size, limits.tableBytes) : size);
  const scanned = bytes
    ? await scanMessagePack(file, bytes, { name, offset, cut: isCut }, faults)
    : { root: PackedValue.missing, isComplete: false };
  const end = scanned.root.type ? scanned.root.end : offset;
  file.addNode(
    unreadableNode(
      end,
      offset + size - end,
      `The part of the ${name.toLowerCase()} section that could not be decoded.`,
    ),
  );
  return scanned;
}

function addProperties(file: InputFile, metadata: PackedValue): void {
  const text = (key: string): string | undefined => metadata.get(key).textUpTo(limits.memberNameBytes);
  file.property('name', 'Name', text('library_name'));
  file.property('libraryVersion', 'Library version', text('library_version'));
  file.property('kind', 'Kind', text('kind'));
  file.property('platform', 'Platform', text('platform'));
  file.property('compiler', 'Compiler', text('compiler_version'));
  file.property('requiresCompiler', 'Requires compiler', text('requires_compiler') || undefined);
  file.property('protocol', 'Protocol', text('sushi_lib_version'));
  file.byteOrderProperty();
  file.property('compiledAt', 'Compiled', text('compiled_at'), 'incidental');
  const remedy = 'The Sushi compiler always writes the time, so only a fixed clock makes two builds agree.';
  file.buildTraces = (member) =>
    member === undefined ? [{ subject: TIME_STAMPS, value: text('compiled_at') ?? 'none', remedy }] : [];
}

/** Reads the sections after the metadata, and notes their sizes in `summary`. */
async function readPayload(
  file: InputFile,
  members: PackedMembers,
  header: SlibHeader,
  summary: SlibSummary,
): Promise<SourceUnits | undefined> {
  const { hasSource, hasBitcode } = featuresOf(header.version);
  let offset = HEADER_SIZE + Number(header.metadataLength);
  let units: SourceUnits | undefined;
  if (hasSource) {
    const extent = readSectionLength(file, 'Source', offset, faults.sourceCut);
    if (!extent) return undefined;
    summary.sourceSize = extent.length;
    if (extent.length > 0) {
      const { root } = await scanSection(file, 'Source', extent);
      units = await readSourceUnits(file, members, root, extent);
      const about = 'The text of each source unit, as a MessagePack map.';
      if (root.type)
        file.addNode({
          label: 'Source',
          about,
          region: 'members',
          offset: root.offset,
          size: root.end - root.offset,
          children: units.nodes,
        });
    }
    if (extent.isCut) return units;
    offset = extent.offset + Number(extent.length);
  }
  if (hasBitcode) {
    const extent = readSectionLength(file, 'Bitcode', offset, faults.bitcodeCut);
    if (!extent) return units;
    summary.bitcodeSize = extent.length;
    if (extent.length > 0) addBitcode(file, members, extent, summary.metadata);
    if (extent.isCut) return units;
    offset = extent.offset + Number(extent.length);
  }
  if (header.kind !== undefined) checkKind(file, header.kind, summary);
  file.expectEnd(faults.trailing, offset);
  return units;
}

function readSectionLength(
  file: InputFile,
  name: string,
  offset: number,
  cutFault: Fault,
): SectionExtent | undefined {
  const label = `${name} length`;
  const about = `The size of the ${name.toLowerCase()} section in bytes.`;
  const length = file.attempt(cutFault, () => file.cursor(offset).u64(label, about));
  if (length === undefined) {
    file.markUnreadableFrom(offset);
    return undefined;
  }
  const start = offset + LENGTH_FIELD_SIZE;
  file.addNode({
    label,
    about,
    offset,
    size: LENGTH_FIELD_SIZE,
    region: 'header',
    value: String(length),
    link: length > 0 ? start : undefined,
  });
  return {
    offset: start,
    length,
    isCut: !file.expectBytes(cutFault, name, start, length, { offset, size: LENGTH_FIELD_SIZE }),
  };
}

function addBitcode(
  file: InputFile,
  members: PackedMembers,
  { offset, length, isCut }: SectionExtent,
  metadata: PackedValue,
): void {
  const size = Number(length);
  const name = `${shorten(metadata.get('library_name').text ?? 'library', limits.memberNameBytes)}.bc`;
  const member = members.add({ name, offset, size });
  file.addNode({
    label: 'Bitcode',
    about: 'The compiled code, as an LLVM module.',
    offset,
    size,
    region: 'members',
    member,
    value: name,
  });
  const head = file.source.read(offset, Math.min(size, 4));
  const isMagicCut = isCut && head.length < 4;
  if (file.kindAt(offset, size).id !== 'bitcode' && !isMagicCut) {
    file.report(
      faults.notBitcode,
      offset,
      head.length,
      `Expected LLVM bitcode at ${hex(offset)}, found ${hexBytes(head)}.`,
    );
  }
}

/** Checks the header's KIND against the metadata, and against the sections that are present. */
function checkKind(file: InputFile, code: number, { metadata, sourceSize, bitcodeSize }: SlibSummary): void {
  const complain = (message: string): void =>
    file.report(faults.kind, KIND_FIELD.offset, KIND_FIELD.size, message);
  const kind = KINDS[code];
  const stated = metadata.get('kind').text;
  if (!kind) complain(`Expected a kind from 1 to 3 at 0x18, found ${code}.`);
  else if (stated !== undefined && stated !== kind)
    complain(`The header kind at 0x18 is "${kind}", but the metadata says ${quote(stated)}.`);
  else if (kind === 'source' && bitcodeSize)
    complain('The kind at 0x18 is "source", but the file holds bitcode.');
  else if (kind === 'binary' && sourceSize)
    complain('The kind at 0x18 is "binary", but the file holds source.');
}
