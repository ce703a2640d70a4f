// Describes LCCC's manifest for a comparison, with the rules on what a change means for the crates that depend on it.
import { addTo, mapped } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import { byteSize, counted, hex } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import { flagNames } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import { isError } from '../../core/model/diagnostic';
import {
  breaks,
  harmless,
  NOT_JUDGED,
  type Aspect,
  type Consequence,
  type Declaration,
  type ModuleInterface,
} from '../../core/model/interface';
import { faults } from './faults';
import type { ExtraTable } from './manifest-extra';
import { contentNames, CRATE_FLAGS, EDITIONS, itemHeading, type ManifestRevision } from './manifest-names';
import { layoutSeed, type CrateHeader, type ManifestHeader, type ManifestItem } from './manifest-records';
import { stabilityAspect } from './manifest-stability';

/** A part of unknown layout is compared as far as this. */
const MAX_COMPARED_BYTES = 2 ** 22;

const OTHER_LAYOUT = breaks(
  'Crates that were built against the old version lay out types and pass arguments otherwise.',
);
const OTHER_KIND = breaks('Code that uses the item as it was no longer compiles or links.');

/** Rust lets a type, a value and a macro share a name. Each kind that is not listed has a namespace of its own. */
const NAMESPACES: Record<string, string[]> = {
  type: [
    'struct',
    'union',
    'enum',
    'trait',
    'type alias',
    'trait alias',
    'impl Trait alias',
    'module',
    'extern crate',
  ],
  value: [
    'function',
    'extern function',
    'compiler intrinsic',
    'platform intrinsic',
    'static',
    'extern static',
    'constant',
  ],
  macro: ['exported macro', 'scoped macro', 'macro'],
};
const NAMESPACE_BY_KIND = new Map(
  Object.entries(NAMESPACES).flatMap(([namespace, kinds]) => kinds.map((kind) => [kind, namespace])),
);

const STILL_CALLABLE = harmless('Other crates can still call it by the same path.');

/** What it means that an item has become one of these kinds. */
const NEW_KINDS: Record<string, Consequence> = {
  'exported macro': STILL_CALLABLE,
  macro: STILL_CALLABLE,
  'scoped macro': breaks('It is not marked for export, and the manifest does not say how far it is visible.'),
};

/** The loss of an item that code cannot name. */
const LOSSES: Record<string, Consequence> = {
  'trait impl': breaks(
    'Code that relies on it no longer compiles. The manifest does not say which one it was.',
  ),
  'inherent impl': breaks(
    'Unless its methods moved to another block, code that calls them no longer compiles.',
  ),
  'glob import': breaks('Code that uses the names that it brought in no longer compiles.'),
  'extern block': harmless('Its functions and statics are items of their own.'),
  'synthetic function': harmless('The compiler made it, and no source code can name it.'),
  'synthetic static': harmless('The compiler made it, and no source code can name it.'),
};

interface Manifest {
  header: ManifestHeader;
  revision: ManifestRevision;
  crate?: CrateHeader;
  extra?: ExtraTable;
}

export async function readInterface(
  file: InputFile,
  manifest: Manifest,
  task: Task,
): Promise<ModuleInterface> {
  const { crate, extra } = manifest;
  const isDamaged = file.diagnostics
    .toArray()
    .some((diagnostic) => isError(diagnostic) || diagnostic.code === faults.draft.code);
  const notes = [
    extra?.items
      ? 'A manifest records the name, kind and stability of each item, but no signature, field or variant, so a change to those does not show.'
      : 'A manifest without a "Contents" entry lists no items, so they were not compared.',
  ];
  const tables = unspecifiedTables(file, manifest);
  const unknownRanges = [...tables, ...(extra?.unknown ?? []).map(({ payload }) => payload)];
  if (tables.length > 0)
    notes.push(
      "No specification gives the layout of a manifest's reference and links tables, so only their bytes were compared.",
    );
  if (unknownRanges.some(({ size }) => size > MAX_COMPARED_BYTES))
    notes.push(
      `Of each part of unknown layout, only the first ${byteSize(MAX_COMPARED_BYTES)} were compared.`,
    );
  return {
    properties: [
      ...headerProperties(file, manifest),
      ...tables.map((table) => bytesAspect(file, table.label, [table])),
      // A damaged reference to a string reads as no text.
      ...(crate ? crateProperties(crate) : []).filter(({ value }) => !isDamaged || value !== ''),
      ...(isDamaged || !crate
        ? []
        : await extraProperties(file, extra ?? { stabilities: [], unknown: [] }, task)),
    ],
    declarations: mapped(extra?.items ?? [], describeItem),
    isComplete: !isDamaged,
    listsNoDeclarations: !extra?.items,
    notes,
  };
}

function headerProperties(file: InputFile, { header, revision }: Manifest): Aspect[] {
  const seed = layoutSeed(header.abiVersion);
  return [
    {
      subject: 'Manifest version',
      value: header.version,
      whenChanged: breaks('A compiler that reads the old version need not read the new one.'),
    },
    {
      subject: 'Manifest revision',
      value: revision,
      whenChanged: breaks('The revisions have different order marks, so a compiler reads only one of them.'),
    },
    {
      subject: 'Byte order',
      value: file.littleEndian ? 'little-endian' : 'big-endian',
      whenChanged: harmless('A compiler should read a manifest in either order.'),
    },
    // One field holds either the version or the seed.
    {
      subject: 'ABI version',
      value: seed === undefined ? String(header.abiVersion) : 'randomised',
      whenChanged: OTHER_LAYOUT,
    },
    { subject: 'Layout seed', value: seed?.toString() ?? 'none', whenChanged: OTHER_LAYOUT },
    {
      subject: 'Contents',
      noun: 'list of contents',
      value: contentNames(header.fileContents, revision).join(', '),
      whenChanged: harmless('It only says which kinds of member the library has.'),
    },
  ];
}

function crateProperties(crate: CrateHeader): Aspect[] {
  const needsMore = breaks('The crate now needs a standard library that its users may not have.');
  return [
    { subject: 'Name', value: crate.name, whenChanged: breaks('Other crates refer to it by its name.') },
    {
      subject: 'Mangled name',
      value: crate.mangledName,
      whenChanged: breaks(
        'It is part of every mangled symbol, so what was built against the old version no longer links.',
      ),
    },
    {
      subject: 'Crate ABI version',
      value: crate.abiVersion || 'none',
      whenChanged: breaks(
        "With that the crate declares another binary interface, and it is part of the library's file name.",
      ),
    },
    { subject: 'Compiler', value: crate.compiler, whenChanged: harmless('Compilers ignore it.') },
    {
      subject: 'Edition',
      value: EDITIONS[crate.edition] ?? String(crate.edition),
      whenChanged: harmless('Crates of different editions work together.'),
    },
    {
      subject: 'Flags',
      noun: 'set of flags',
      value: flagNames(crate.flags, CRATE_FLAGS).join(', '),
      canonical: String(crate.flags),
      whenChanged: (before) =>
        independence(crate.flags) < independence(Number(before)) ? needsMore : harmless(),
    },
    {
      subject: 'Crate id',
      value: hex(crate.id),
      whenChanged: harmless('It only tells apart the crates of one link.'),
    },
    { ...stabilityAspect([crate.stability]), subject: 'Stability' },
  ];
}

/** How many of `std` and `core` a crate does without. `no_core` implies `no_std`. */
function independence(flags: number): number {
  return flags & 2 ? 2 : flags & 1;
}

async function extraProperties(
  file: InputFile,
  { items, stabilities, unknown }: ExtraTable,
  task: Task,
): Promise<Aspect[]> {
  const payloadsById = new Map<string, ByteRange[]>();
  await task.each(unknown.length, (index) =>
    addTo(payloadsById, unknown[index]!.id, unknown[index]!.payload),
  );
  const properties: Aspect[] = [
    { subject: 'List of items', value: items ? 'present' : 'absent', whenChanged: NOT_JUDGED },
    { ...stabilityAspect(stabilities), subject: 'Further stability' },
  ];
  for (const [id, payloads] of payloadsById) {
    properties.push(bytesAspect(file, `Entry "${id}"`, payloads));
    if (task.due) await task.pause();
  }
  return properties;
}

/** Nothing says where these tables end, so each is taken to reach to the next table or to the end of the file. */
function unspecifiedTables(file: InputFile, { header, crate }: Manifest): (ByteRange & { label: string })[] {
  const fromCrate = (distance = 0): number => (distance ? header.croff + distance : 0);
  const starts = { 'Reference table': header.reftaboff, 'Links table': fromCrate(crate?.linksTable) };
  const bounds = [
    ...Object.values(starts),
    header.stroff,
    header.croff,
    fromCrate(crate?.extraTable),
    file.size,
  ];
  return Object.entries(starts)
    .filter(([, offset]) => offset > 0 && offset < file.size)
    .map(([label, offset]) => ({
      label,
      offset,
      size: Math.min(...bounds.filter((end) => end > offset)) - offset,
    }));
}

function bytesAspect(file: InputFile, subject: string, ranges: ByteRange[]): Aspect {
  const contents = ranges.map(
    ({ offset, size }) =>
      `${size}:${latin1(file.source.read(offset, file.available(offset, Math.min(size, MAX_COMPARED_BYTES))))}`,
  );
  const size = ranges.reduce((sum, range) => sum + range.size, 0);
  return { subject, value: counted(size, 'byte'), canonical: contents.join(''), whenChanged: NOT_JUDGED };
}

function describeItem({ type, path, flags, stability }: ManifestItem): Declaration {
  const { kind, signature } = itemHeading(type, path);
  const namespace = NAMESPACE_BY_KIND.get(kind) ?? kind;
  return {
    kind,
    name: path,
    signature,
    namespace,
    overload: kind,
    // The manifest lists only the items that are visible from the root of the crate.
    isPublic: true,
    whenRemoved: LOSSES[kind] ?? breaks('Code that uses it no longer compiles or links.'),
    aspects: [
      {
        subject: 'kind of item',
        value: kind === 'unknown item' ? `type ${type}` : kind,
        whenChanged: NEW_KINDS[kind] ?? OTHER_KIND,
      },
      stabilityAspect([stability]),
      { subject: 'reserved field', value: hex(flags), whenChanged: NOT_JUDGED },
    ],
  };
}
