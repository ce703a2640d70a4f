// Decodes a Mach-O file: reads the header, the load commands and the tables, and joins them into an object and an
// outline.
import { once } from '../../core/base/once';
import { onceFinished } from '../../core/base/once-finished';
import { sequence, type Sequence } from '../../core/base/sequence';
import { hex } from '../../core/base/text';
import { slice, type ByteRange } from '../../core/bytes/source';
import type { InputFile } from '../../core/decode/input-file';
import { sectionCode } from '../../core/decode/object-nodes';
import type { Architecture } from '../../core/model/architecture';
import { isError } from '../../core/model/diagnostic';
import type { ObjectFile, Section } from '../../core/model/object';
import type { DwarfContainer } from '../dwarf/object-sections';
import { debugSectionChildren } from '../dwarf/outline';
import { machArchitecture } from './architecture';
import { addCommandNodes, addPointedTables, readCommands, type LoadCommand } from './commands';
import { readDataInCode } from './data-in-code';
import { faults } from './faults';
import {
  FILE_TYPES,
  headerSize,
  layoutIn,
  MH_DYLIB,
  MH_DYLIB_STUB,
  MH_OBJECT,
  readMachHeader,
  type MachHeader,
} from './header';
import { sliceName } from './processors';
import { MachRelocations } from './relocations';
import {
  machSectionFlags,
  machSectionKind,
  machSectionNode,
  MachSections,
  type MachSection,
} from './sections';
import { MachSymbols } from './symbols';
import { machOToolchain } from './toolchain';

const MAX_SHOWN_LINKER_OPTIONS = 32;

const loadDwarf = once(() => import('../dwarf'));
const loadFacts = once(() => import('./facts'));

export async function decode(file: InputFile): Promise<void> {
  const layout = layoutIn(file.source.read(0, 4))!;
  file.littleEndian = layout.littleEndian;
  const heading = {
    label: 'Header',
    about: 'The target, and how many load commands there are.',
    region: 'header',
  } as const;
  const header = file.structure(heading, 0, headerSize(layout), faults.cut, (cursor) =>
    readMachHeader(cursor, layout),
  );
  if (!header) return;
  const commands = await readCommands(file, header);
  const architecture = describeTarget(file, header, commands);

  const sections = new MachSections(file, header);
  for (const command of commands) {
    if (command.segment) await sections.read(command, command.segment);
    if (file.task.due) await file.task.pause();
  }
  file.property('sections', 'Sections', sections.all.length);
  const symbols = new MachSymbols(file, header.is64Bit, sections.all);
  const symtabCommand = commands.find((command) => command.symtab);
  if (symtabCommand) {
    const knowsAllSections = !file.diagnostics.toArray().some(isError);
    await symbols.read(symtabCommand, knowsAllSections);
  }
  const relocations = new MachRelocations(file, header, sections, symbols);
  const dataInCode = await readDataInCode(file, header, commands, sections);
  function addressOf(position: number): number | undefined {
    const section = sections.all[position]!;
    return ['debug', 'metadata'].includes(machSectionKind(section)) ? undefined : Number(section.addr);
  }
  const object: ObjectFile = {
    architecture,
    toolchain: machOToolchain,
    sections: modelSections(file, sections.all, relocations, dataInCode),
    symbols: symbols.listed,
    linked: linkedKindOf(header),
    // The debug sections of an object hold the addresses that its sections have before linking.
    debugInfo: onceFinished(async (task) => (await loadDwarf()).readDwarf({ object, addressOf }, task)),
  };
  file.setObject(object);
  file.buildFacts = async (task) =>
    (await loadFacts()).machOFacts(object, { header, commands, sections: sections.all }, task);

  addCommandNodes(file, header, commands, (command) => sections.headerNodes(command));
  await addSectionNodes(file, sections.all, relocations, { object, addressOf });
  await addPointedTables(file, commands);
}

function linkedKindOf({ filetype }: MachHeader): ObjectFile['linked'] {
  if (filetype === MH_OBJECT) return undefined;
  return filetype === MH_DYLIB || filetype === MH_DYLIB_STUB ? 'shared library' : 'program';
}

/** Adds the properties that the header and the commands give, and returns the architecture. */
function describeTarget(file: InputFile, header: MachHeader, commands: LoadCommand[]): Architecture {
  const platform = commands.find(({ system }) => system);
  const architecture = machArchitecture(header, platform?.system);
  file.property('type', 'Type', FILE_TYPES[header.filetype] ?? hex(header.filetype));
  file.architectureProperties(architecture);
  file.property('minimumVersion', 'Minimum version', platform?.minimumVersion);
  file.property('architecture', 'Architecture', sliceName(header.cputype, header.cpusubtype));
  const options = commands
    .flatMap(({ linkerOption }) => linkerOption ?? [])
    .slice(0, MAX_SHOWN_LINKER_OPTIONS);
  file.property('linkerOptions', 'Linker options', options.join(' ') || undefined);
  return architecture;
}

function modelSections(
  file: InputFile,
  sections: MachSection[],
  relocations: MachRelocations,
  dataInCode: Map<number, ByteRange[]>,
): Sequence<Section> {
  return sequence(sections.length, (index): Section => {
    const section = sections[index]!;
    const { name, offset, storedSize, size, record } = section;
    const kind = machSectionKind(section);
    return {
      name,
      kind,
      offset,
      fileSize: storedSize,
      memorySize: kind === 'debug' || kind === 'metadata' ? 0 : size,
      bytes: slice(file.source, offset, storedSize),
      relocations: relocations.patching(index),
      dataInCode: dataInCode.get(index),
      attributes: () => machSectionFlags(section.flags),
      record,
    };
  });
}

async function addSectionNodes(
  file: InputFile,
  sections: MachSection[],
  relocations: MachRelocations,
  dwarf: DwarfContainer,
): Promise<void> {
  const withBytes: number[] = [];
  const withRelocations: number[] = [];
  await file.task.each(sections.length, (index) => {
    const section = sections[index]!;
    if (file.available(section.offset, section.storedSize) > 0) withBytes.push(index);
    if (relocations.check(section)) withRelocations.push(index);
  });
  file.addNodes(withBytes.length, (index) => {
    const position = withBytes[index]!;
    const section = sections[position]!;
    return {
      ...machSectionNode(section),
      code: sectionCode(file, position),
      children: debugSectionChildren(file, { name: section.name, position }, () => dwarf),
    };
  });
  file.addNodes(withRelocations.length, (index) => relocations.node(withRelocations[index]!));
}
