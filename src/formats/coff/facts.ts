// Gathers the build facts of a COFF object or image. The names of CodeView's records are those of cvinfo.h.
import type { Task } from '../../core/base/task';
import { utf8 } from '../../core/bytes/encodings';
import type { Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import type { BuildFact } from '../../core/model/build';
import { objectOf } from '../../core/model/contents';
import type { Section } from '../../core/model/object';
import { cxxLibraryFact } from '../compiler-marks/cxx-library';
import {
  compilerFact,
  debugInfoFact,
  isDwarfSection,
  ltoFact,
  noDebugInfoFact,
  unlessMalformed,
} from '../compiler-marks/facts';
import type { CoffHeader } from './headers';
import { runtimeFact } from './runtime';
import type { CoffSections } from './sections';

const CV_SIGNATURE_C13 = 4;
const DEBUG_S_SYMBOLS = 0xf1;
const DEBUG_S_LINES = 0xf2;
const S_COMPILE3 = 0x113c;
/** The record that names the compiler is among the first of an object, and so are the first lines. */
const MAX_RECORDS = 16;
const MAX_NAME_BYTES = 1024;
/** A section of types that is no larger has only its signature. */
const SIGNATURE_SIZE = 4;

/** Where `MajorSubsystemVersion` is in the optional header, which is the same for both widths. */
const SUBSYSTEM_VERSION_OFFSET = 48;

/** Gives the first few subsections of a `.debug$S` section. */
function subsectionsOf(file: InputFile, { offset, bytes }: Section): { type: number; body: Cursor }[] {
  const cursor = file.cursor(offset, bytes.size);
  if (cursor.u32('Signature', '') !== CV_SIGNATURE_C13) return [];
  const subsections = [];
  while (cursor.left > 0 && subsections.length < MAX_RECORDS) {
    const type = cursor.u32('Type', '');
    const size = cursor.u32('Size', '');
    subsections.push({ type, body: file.cursor(cursor.offset, Math.min(size, cursor.left)) });
    cursor.offset += Math.ceil(size / 4) * 4;
  }
  return subsections;
}

/** Compilers for Windows write this record even without debug information. */
function compileRecordFact(symbols: Cursor): BuildFact | undefined {
  for (let count = 0; count < MAX_RECORDS && symbols.left > 0; count++) {
    const { offset } = symbols;
    const size = 2 + symbols.u16('Length', '');
    if (symbols.u16('Type', '') === S_COMPILE3) {
      symbols.skip('Flags, machine and version of the front end', 14, '');
      const version = ['Major', 'Minor', 'Build'].map((label) => symbols.u16(label, '')).join('.');
      symbols.skip('QFE', 2, '');
      const name = symbols.cString('Name', '', utf8, MAX_NAME_BYTES).trim();
      // Microsoft's tools keep their version out of their name.
      const value = /\d\.\d/.test(name) ? name : `${name} ${version}`;
      const reason = 'The CodeView record S_COMPILE3 names the compiler.';
      return name ? { key: 'compiler', value, evidence: { offset, size }, reason } : undefined;
    }
    symbols.offset = offset + size;
  }
  return undefined;
}

/** The loader refuses an image whose subsystem version is above that of Windows. */
function minimumWindowsFact(file: InputFile, { record, SizeOfOptionalHeader }: CoffHeader): BuildFact {
  const cursor = file.cursor(record.offset + record.size, SizeOfOptionalHeader);
  cursor.skip('Earlier fields', SUBSYSTEM_VERSION_OFFSET, '');
  const evidence = { offset: cursor.offset, size: 4 };
  const value = `${cursor.u16('Major', '')}.${cursor.u16('Minor', '')}`;
  const reason = 'The optional header names the oldest version of the subsystem that loads the image.';
  return { key: 'minimumOs', value, text: `subsystem ${value}`, evidence, reason };
}

export async function coffFacts(
  file: InputFile,
  header: CoffHeader,
  table: CoffSections,
  task: Task,
): Promise<(BuildFact | undefined)[]> {
  const object = objectOf(file)!;
  const positionsByName = new Map<string, number>();
  await task.withoutProgress().each(table.all.length, (position) => {
    const name = table.nameOf(position);
    if (!positionsByName.has(name) && table.all[position]!.SizeOfRawData > 0)
      positionsByName.set(name, position);
  });
  const sectionNamed = (name = ''): Section | undefined =>
    object.sections.at(positionsByName.get(name) ?? -1);
  const dwarf = sectionNamed([...positionsByName.keys()].find(isDwarfSection));
  const dwarfFact = dwarf && debugInfoFact('dwarf', 'DWARF', dwarf);
  const cxxLibrary = await cxxLibraryFact(object.symbols, task);
  // The CodeView information of an image is in a file of its own.
  if (object.linked) return [unlessMalformed(() => minimumWindowsFact(file, header)), cxxLibrary, dwarfFact];

  const codeView = sectionNamed('.debug$S');
  const subsections = unlessMalformed(() => codeView && subsectionsOf(file, codeView)) ?? [];
  const symbols = subsections.find(({ type }) => type === DEBUG_S_SYMBOLS)?.body;
  const types = [sectionNamed('.debug$T'), sectionNamed('.debug$P')].find(
    (section) => section && section.fileSize > SIGNATURE_SIZE,
  );
  const described = types ?? (subsections.some(({ type }) => type === DEBUG_S_LINES) ? codeView : undefined);
  const directives = sectionNamed('.drectve');
  const options = directives && table.directivesIn(positionsByName.get('.drectve')!);
  return [
    unlessMalformed(() => symbols && compileRecordFact(symbols)) ?? compilerFact(sectionNamed('.rdata$zzz')),
    options ? runtimeFact(options, { offset: directives.offset, size: directives.bytes.size }) : undefined,
    cxxLibrary,
    ltoFact(object.linkTimeCode?.(), header.record),
    described
      ? debugInfoFact('codeview', 'CodeView', described)
      : (dwarfFact ?? noDebugInfoFact(header.record)),
  ];
}
