// Gathers the build facts of an AOF object, from its identification and the attributes of its areas and symbols.
import type { Task } from '../../core/base/task';
import { quote } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import type { InputFile } from '../../core/decode/input-file';
import type { BuildFact } from '../../core/model/build';
import { objectOf } from '../../core/model/contents';
import { propertyOf } from '../../core/model/library';
import type { ObjectFile, ObjectSymbol, Section } from '../../core/model/object';
import { debugInfoFact, isDwarfSection, noDebugInfoFact } from '../compiler-marks/facts';
import { isAsdArea } from './debug-info';

/** Nearly all code has these aspects, so they are not worth stating. */
const USUAL_ASPECTS = ['non-re-entrant calls', 'doubles in FPA word order'];
/** The flags of a code area that tell which instructions it may use. */
const FEATURE_FLAGS = ['Thumb', 'interworking', 'halfword instructions', 'extended FP instructions'];

/** Gives the aspects on which all code areas agree. */
function callingStandardFact(code: Section[]): BuildFact | undefined {
  const [first] = code;
  const shared = first?.callingStandard?.filter(
    (aspect) =>
      !USUAL_ASPECTS.includes(aspect) && code.every((area) => area.callingStandard?.includes(aspect)),
  );
  if (!first || !shared?.length) return undefined;
  const reason = `The attributes of the area ${quote(first.name)} name the variant of the APCS.`;
  return { key: 'callingStandard', value: shared.join(', '), evidence: first.record, reason };
}

function featuresFact(flagged: Map<string, Section>): BuildFact | undefined {
  const used = FEATURE_FLAGS.filter((flag) => flagged.has(flag));
  const area = flagged.get(used[0] ?? '');
  if (!area) return undefined;
  const reason = `The attributes of the area ${quote(area.name)} name the instructions that it may use.`;
  return { key: 'features', value: used.join(', '), evidence: area.record, reason };
}

/** An object without such a symbol may just have no function with a floating-point argument. */
async function floatAbiFact({ symbols }: ObjectFile, task: Task): Promise<BuildFact | undefined> {
  let found: ObjectSymbol | undefined;
  await task.each(symbols.length, (position) => {
    const symbol = found ?? symbols.at(position)!;
    if (symbol.usesFloatRegisters) found = symbol;
  });
  if (!found) return undefined;
  const reason = `The symbol ${quote(found.name)} is marked as taking its floating-point arguments in FP registers.`;
  return { key: 'floatAbi', value: 'hard', evidence: found.record, reason };
}

function debugTablesFact(file: InputFile, areas: Section[], header: ByteRange): BuildFact | undefined {
  // The first version of DWARF has the sections ".debug" and ".line".
  const dwarf = areas.find(({ name }) => isDwarfSection(name) || name === '.debug');
  if (dwarf) return debugInfoFact('dwarf', 'DWARF', dwarf);
  const asd = areas.find((area) => isAsdArea(file, area));
  if (asd) return debugInfoFact('asd', 'ASD', asd);
  return areas.every(({ name }) => name.includes('debug_frame')) ? noDebugInfoFact(header) : undefined;
}

export async function aofFacts(
  file: InputFile,
  chunks: { header: ByteRange; identification?: ByteRange },
  outerTask: Task,
): Promise<(BuildFact | undefined)[]> {
  const task = outerTask.withoutProgress();
  const object = objectOf(file)!;
  const code: Section[] = [];
  const debug: Section[] = [];
  const firstWithFlag = new Map<string, Section>();
  await task.each(object.sections.length, (position) => {
    const area = object.sections.at(position)!;
    if (area.kind === 'debug' && area.fileSize > 0) debug.push(area);
    if (area.kind !== 'code' || area.memorySize === 0) return;
    code.push(area);
    for (const flag of area.attributes!()) if (!firstWithFlag.has(flag)) firstWithFlag.set(flag, area);
  });
  const { header, identification } = chunks;
  const compiler = propertyOf(file, 'compiler');
  const reason = 'The chunk OBJ_IDFN names the compiler or assembler.';
  return [
    typeof compiler === 'string' && identification
      ? { key: 'compiler', value: compiler, evidence: identification, reason, restates: 'compiler' }
      : undefined,
    callingStandardFact(code),
    await floatAbiFact(object, task),
    featuresFact(firstWithFlag),
    { key: 'lto', value: 'none', evidence: header, reason: 'An AOF object holds machine code only.' },
    debugTablesFact(file, debug, header),
  ];
}
