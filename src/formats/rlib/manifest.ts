// Decodes LCCC's manifest, whether a member of an rlib or a file of its own: the header and the crate header.
import { hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import type { FormatIdentity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import type { ModuleContents } from '../../core/model/contents';
import type { SourceLanguage } from '../../core/model/language';
import { faults } from './faults';
import { readExtraTable, type ExtraTable, type ManifestContext } from './manifest-extra';
import { contentNames, EDITIONS, KEYWORDS, type ManifestRevision } from './manifest-names';
import {
  CRATE_FIELD_OFFSETS,
  CRATE_HEADER_SIZE,
  HEADER_FIELDS,
  HEADER_SIZE,
  layoutSeed,
  MANIFEST_MAGIC,
  ORDER_MARKS,
  readCrateHeader,
  readManifestHeader,
  type CrateHeader,
} from './manifest-records';
import { StringChain } from './manifest-strings';

export const manifestIdentity: FormatIdentity = {
  id: 'rmanifest',
  title: 'LCCC Rust manifest',
  role: 'checked object',
};
export const RUST: readonly SourceLanguage[] = [{ ids: ['rust'], extensions: ['rs'] }];

/** Decodes a manifest, and returns the kinds of member that it claims for its rlib. */
export async function decodeManifest(file: InputFile): Promise<string[]> {
  if (!file.expectMagic(faults.wrongMagic, MANIFEST_MAGIC)) return [];
  const knownRevision = readOrderMark(file);
  const revision = knownRevision ?? 'current';
  const heading = {
    label: 'Header',
    about: 'The version, byte order and ABI, and where the tables are.',
    region: 'header',
  } as const;
  const header = file.structure(heading, 0, HEADER_SIZE, faults.cut, (cursor) =>
    readManifestHeader(cursor, revision),
  );
  if (!header || !knownRevision) return [];
  const { format_ver, stroff, croff, reftaboff } = HEADER_FIELDS;
  if (header.version !== '1.0')
    file.report(
      faults.version,
      format_ver.offset,
      format_ver.size,
      `Expected manifest version 1.0 at 0x4, found ${header.version}.`,
    );

  const module = file.holds<ModuleContents>({
    kind: 'module',
    declarations: [],
    keywords: KEYWORDS,
    languages: RUST,
  });
  const context = contextFor(file, module, revision);
  checkAlignment(file, 'string table', header.stroff, 8, stroff);
  checkAlignment(file, 'crate header', header.croff, 16, croff);
  await context.strings.read(file, header.stroff, context.cutFault);
  const crate = header.croff ? await decodeCrate(file, header.croff, context) : undefined;
  // Without all its strings, a crate would seem to have other names.
  const readable = context.strings.isComplete ? crate : undefined;
  module.readInterface = async (task) =>
    (await import('./manifest-interface')).readInterface(file, { header, revision, ...readable }, task);
  if (header.reftaboff >= file.size) {
    file.report(
      context.cutFault,
      reftaboff.offset,
      reftaboff.size,
      `The reference table should start at ${hex(header.reftaboff)}, but the manifest ends at ${hex(file.size)}.`,
    );
  }

  const contents = contentNames(header.fileContents, revision);
  file.byteOrderProperty();
  file.property('manifestRevision', 'Manifest revision', revision);
  file.property('abiVersion', 'ABI version', String(header.abiVersion));
  file.property('layoutSeed', 'Layout seed', layoutSeed(header.abiVersion)?.toString());
  file.property('contents', 'Contents', contents.join(', ') || undefined);
  return contents;
}

/** Sets the file's byte order, and returns the revision. Gives undefined if the mark is missing or unknown. */
function readOrderMark(file: InputFile): ManifestRevision | undefined {
  const { offset, size } = HEADER_FIELDS.order;
  if (file.size < offset + size) return undefined;
  file.littleEndian = false;
  const mark = file.cursor(offset).u16('Order mark', '');
  const order = ORDER_MARKS.get(mark);
  file.littleEndian = order?.littleEndian ?? true;
  if (!order) {
    const message = `Expected the order mark 0xAABB or 0x1234, in either byte order, at 0x6; found ${hex(mark, 4)}.`;
    file.report(faults.invalid, offset, size, message);
  }
  return order?.revision;
}

function contextFor(file: InputFile, module: ModuleContents, revision: ManifestRevision): ManifestContext {
  // The draft does not say what the header's offsets point at, so whatever is wrong there is only a warning.
  const invalidFault = revision === 'draft' ? faults.draft : faults.invalid;
  const cutFault = revision === 'draft' ? faults.draft : faults.cut;
  const strings = new StringChain();
  function resolve(reference: number, fieldOffset: number): string {
    if (!strings.has(reference, file) && strings.isComplete) {
      const message = `Expected a string reference at ${hex(fieldOffset)}, found ${reference}, where no string is.`;
      file.report(invalidFault, fieldOffset, 4, message);
    }
    return strings.resolve(reference);
  }
  return { module, strings, checkingStrings: { resolve, explain: () => ({}) }, invalidFault, cutFault };
}

function checkAlignment(
  file: InputFile,
  what: string,
  offset: number,
  alignment: number,
  field: ByteRange,
): void {
  if (offset % alignment === 0) return;
  file.report(
    faults.manifestValue,
    field.offset,
    field.size,
    `Expected the ${what} at a multiple of ${alignment}, found it at ${hex(offset)}.`,
  );
}

/** Adds the compiler, whose string the field at `offset` refers to, as a property and as a build fact. */
function describeCompiler(file: InputFile, value: string, offset: number): void {
  file.property('compiler', 'Compiler', value);
  const reason = "The manifest's crate header names the compiler.";
  file.buildFacts = () =>
    Promise.resolve([{ key: 'compiler', value, evidence: { offset, size: 4 }, reason }]);
}

async function decodeCrate(
  file: InputFile,
  offset: number,
  context: ManifestContext,
): Promise<{ crate: CrateHeader; extra?: ExtraTable } | undefined> {
  const heading = {
    label: 'Crate header',
    about: "The crate's name, edition and stability.",
    region: 'header',
  } as const;
  file.addNode(
    file.node(heading, offset, CRATE_HEADER_SIZE, (cursor) => readCrateHeader(cursor, context.strings)),
  );
  const crate = file.attempt(context.cutFault, () =>
    readCrateHeader(file.cursor(offset), context.checkingStrings),
  );
  if (!crate) return undefined;
  file.property('name', 'Name', crate.name);
  if (crate.compiler) describeCompiler(file, crate.compiler, offset + CRATE_FIELD_OFFSETS.compiler);
  file.property('crateAbiVersion', 'Crate ABI version', crate.abiVersion || undefined);
  file.property('edition', 'Edition', EDITIONS[crate.edition]);
  file.property('stability', 'Stability', crate.stability.text);
  const editionField = offset + CRATE_FIELD_OFFSETS.edition;
  if (!EDITIONS[crate.edition])
    file.report(
      faults.manifestValue,
      editionField,
      2,
      `Expected an edition from 0 to 3 at ${hex(editionField)}, found ${crate.edition}.`,
    );
  const idField = offset + CRATE_FIELD_OFFSETS.id;
  if (crate.id === 0n)
    file.report(faults.manifestValue, idField, 8, `Expected a crate id at ${hex(idField)}, found 0.`);

  /** Returns whether a table at `distance` from the crate header starts inside the manifest, and reports it if not. */
  function checkTableStart(what: string, distance: number, field: number): boolean {
    const target = offset + distance;
    if (target >= 0 && target < file.size) return true;
    file.report(
      target < 0 ? context.invalidFault : context.cutFault,
      field,
      4,
      `The ${what} should start at ${hex(target)}, which is outside the manifest.`,
    );
    return false;
  }
  checkTableStart('links table', crate.linksTable, offset + CRATE_FIELD_OFFSETS.linksTable);
  const hasExtraTable =
    crate.extraTable !== 0 &&
    checkTableStart('extra table', crate.extraTable, offset + CRATE_FIELD_OFFSETS.extraTable);
  if (!hasExtraTable) return { crate };
  return { crate, extra: await readExtraTable(file, offset + crate.extraTable, context) };
}
