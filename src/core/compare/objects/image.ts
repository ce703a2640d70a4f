// Tells whether a linker would make the same of two objects whose bytes differ.
import { items } from '../../base/sequence';
import type { Task } from '../../base/task';
import { areSourcesEqual } from '../../bytes/equality';
import type { NestedFile } from '../../decode/nested-files';
import { objectOf } from '../../model/contents';
import { restrictionsOf, type ObjectFile, type Section } from '../../model/object';
import type { Relocation } from '../../model/relocation';
import { awaitVersions, mapVersions, type Versions } from '../change';
import type { Survey } from '../survey';

/** The line of intermediate code that only records the path of the source. */
const SOURCE_NAME_LINE = /^source_filename = (.*)/;

function matters({ name, kind, fileSize, memorySize }: Section, { toolchain }: ObjectFile): boolean {
  if (kind === 'debug' || toolchain.bookkeepingSections?.test(name)) return false;
  // Some empty sections say something by their name alone, as the one that forbids an executable stack does.
  return fileSize + memorySize > 0 || (kind === 'metadata' && name !== '');
}

/** Debug information shifts the positions of symbols and sections, so a relocation's target is compared by name. */
function relocationText(
  { offset, type, addend, target }: Relocation,
  { symbols, sections }: ObjectFile,
): string {
  const symbol = target?.kind === 'symbol' ? symbols.at(target.index) : undefined;
  const section = target?.kind === 'section' ? sections.at(target.index) : undefined;
  return `${offset} ${type} ${symbol?.name ?? section?.name} ${symbol?.sectionOffset} ${addend}`;
}

async function areSectionsEqual(
  { before, after }: Versions<Section>,
  objects: Versions<ObjectFile>,
  task: Task,
): Promise<boolean> {
  const headerOf = ({
    name,
    kind,
    memorySize,
    alignment,
    comdat,
    relocations,
    attributes,
  }: Section): string =>
    [name, kind, memorySize, alignment, comdat, relocations.length, attributes?.()].join('\n');
  if (headerOf(before) !== headerOf(after) || !(await areSourcesEqual(before.bytes, after.bytes, task)))
    return false;
  let areEqual = true;
  await task.each(before.relocations.length, (index) => {
    areEqual &&=
      relocationText(before.relocations.at(index)!, objects.before) ===
      relocationText(after.relocations.at(index)!, objects.after);
  });
  return areEqual;
}

/** The symbols that a linker can see, in no particular order. */
async function symbolTexts(object: ObjectFile, task: Task): Promise<Set<string>> {
  const texts = new Set<string>();
  const symbols = object.undocumentedSymbols ?? object.symbols;
  await task.each(symbols.length, (position) => {
    const symbol = symbols.at(position)!;
    const { name, kind, definition, binding, sectionOffset, size, isAbsolute, value } = symbol;
    if (binding === 'local') return;
    const section = symbol.section === undefined ? undefined : object.sections.at(symbol.section);
    if (section && !matters(section, object)) return;
    const place = [section?.name, sectionOffset, isAbsolute && value];
    texts.add([name, kind, definition, binding, size, ...place, ...restrictionsOf(symbol)].join('\n'));
  });
  return texts;
}

async function intermediateLines({ intermediateCode }: ObjectFile, task: Task): Promise<string[]> {
  const texts: string[] = [];
  for (const part of (await intermediateCode?.({ comparable: true }, task))?.parts ?? [])
    for (const { text } of await part.lines(task)) texts.push(text);
  return texts;
}

/** Objects of intermediate code have no sections, so their text is compared. */
async function intermediateDifference(
  files: Versions<NestedFile>,
  survey: Survey,
): Promise<string | undefined> {
  const objects = mapVersions(files, ({ library }) => objectOf(library)!);
  const { before, after } = await awaitVersions(objects, (object) => intermediateLines(object, survey.task));
  const differing = before.flatMap((line, index) => (line === after[index] ? [] : index));
  if (before.length !== after.length || !differing.every((index) => SOURCE_NAME_LINE.test(after[index]!)))
    return 'Its intermediate code differs outside the functions and variables, or in their order.';
  const nameIn = (lines: string[]): string | undefined => SOURCE_NAME_LINE.exec(lines[differing[0]!]!)?.[1];
  survey.addIncidental({
    subject: 'the source paths and metadata of intermediate code',
    example:
      differing.length > 0 ? `The source was ${nameIn(before)}, and is now ${nameIn(after)}.` : undefined,
    remedy: objects.after.toolchain.buildPathRemedy,
  });
  return undefined;
}

/** Gives a sentence on the first difference that a linker would see, or undefined if there is none. */
export async function imageDifference(
  files: Versions<NestedFile>,
  survey: Survey,
): Promise<string | undefined> {
  const { task } = survey;
  const objects = mapVersions(files, ({ library }) => objectOf(library)!);
  if (objects.before.intermediateCode ?? objects.after.intermediateCode)
    return intermediateDifference(files, survey);
  const { before, after } = mapVersions(objects, (object) =>
    [...items(object.sections)].filter((section) => matters(section, object)),
  );
  for (let index = 0; index < Math.max(before.length, after.length); index++) {
    const old = before[index];
    const current = after[index];
    if (old && current && (await areSectionsEqual({ before: old, after: current }, objects, task))) continue;
    const { name, memorySize } = (current ?? old)!;
    const term = objects.after.toolchain.sectionTerm;
    if (before.length !== after.length)
      return `It has other ${term}s, but no function or variable in them changed.`;
    return memorySize > 0
      ? `Its ${term} ${name} differs, but no function or variable was seen to change. They may only have moved.`
      : `Its ${term} ${name} differs.`;
  }
  const symbols = await awaitVersions(objects, (object) => symbolTexts(object, task));
  const areSymbolsEqual =
    symbols.before.size === symbols.after.size &&
    [...symbols.before].every((text) => symbols.after.has(text));
  if (!areSymbolsEqual) return 'Its symbols differ, but its code and data do not.';
  const directives = mapVersions(objects, ({ directives, entrySection }) =>
    JSON.stringify([directives?.(), entrySection]),
  );
  return directives.before === directives.after ? undefined : 'What it asks of the linker differs.';
}
