// Gathers the build facts of a Mach-O file, from its load commands, sections and symbols.
import type { Task } from '../../core/base/task';
import type { BuildFact } from '../../core/model/build';
import type { ObjectFile, Section } from '../../core/model/object';
import { cxxLibraryFact } from '../compiler-marks/cxx-library';
import { debugInfoFact, isDwarfSection, ltoFact, noDebugInfoFact } from '../compiler-marks/facts';
import { identificationsIn } from '../compiler-marks/identification';
import type { LoadCommand } from './commands';
import { headerSize, type MachHeader } from './header';
import type { MachSection } from './sections';

/** Mach-O has no section for a compiler's name, but LLVM makes that name the first of DWARF's strings. */
function producerFact(strings: Section | undefined): BuildFact | undefined {
  const [first] = strings ? identificationsIn(strings) : [];
  if (!first || !/\b(?:clang|rustc|Swift|LLVM) version \d/.test(first.text)) return undefined;
  const reason = 'The debug information names the compiler.';
  return { key: 'compiler', value: first.text, evidence: first.range, reason };
}

function minimumOsFact(commands: LoadCommand[]): BuildFact | undefined {
  const command = commands.find(({ system }) => system);
  // An assembler that was given no version writes 0.
  if (!command?.minimumVersion || command.minimumVersion === '0.0') return undefined;
  const { name, system, minimumVersion, offset, size } = command;
  return {
    key: 'minimumOs',
    value: minimumVersion,
    text: `${system} ${minimumVersion}`,
    evidence: { offset, size },
    reason: `${name} names the oldest release on which the code runs.`,
    restates: 'minimumVersion',
  };
}

export async function machOFacts(
  object: ObjectFile,
  { header, commands, sections }: { header: MachHeader; commands: LoadCommand[]; sections: MachSection[] },
  task: Task,
): Promise<(BuildFact | undefined)[]> {
  const findSection = (isWanted: (name: string) => boolean): Section | undefined =>
    object.sections.at(sections.findIndex(({ name, size }) => size > 0 && isWanted(name)));
  const dwarf = findSection(isDwarfSection);
  const searched = { offset: headerSize(header), size: header.sizeofcmds };
  // The debug information of a linked file stays in its objects, or goes into a file of its own.
  const absences = object.linked ? [] : [ltoFact(undefined, searched), noDebugInfoFact(searched)];
  return [
    producerFact(findSection((name) => name === '__DWARF,__debug_str')),
    minimumOsFact(commands),
    await cxxLibraryFact(object.symbols, task),
    dwarf && debugInfoFact('dwarf', 'DWARF', dwarf),
    ...absences,
  ];
}
