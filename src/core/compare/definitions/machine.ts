// Reads the functions and variables of an object that has sections.
import type { Task } from '../../base/task';
import { latin1 } from '../../bytes/encodings';
import { numberValueText, stringLiteral } from '../../decode/constant-text';
import { withoutNumbering } from '../../demangle';
import type { Code, CodeLine, CodePart } from '../../model/code';
import type { ObjectFile } from '../../model/object';
import { bytesText, DataMap, type Extent, type NamedExtent } from './data-map';
import {
  textOf,
  withoutConstantNames,
  type Constant,
  type DefinitionContent,
  type ObjectDefinition,
} from './definition';

/** The labels that a comparable listing gives to the places that the function itself refers to. */
const OWN_LABEL = /^L\d+$/;
/** How much padding aligns a loop or a literal pool depends on where the function starts. */
const PADDING = /^nop\b/;

/** A literal pool may hold the constants of other functions, so only what follows a label of this one counts. */
function ownLines(lines: CodeLine[]): string {
  let isOwnData = true;
  let text = '';
  for (const { label = '', text: instruction, isPooledData, targetsString } of lines) {
    if (!isPooledData || label !== '') isOwnData = OWN_LABEL.test(label);
    if ((isPooledData && !isOwnData) || (PADDING.test(instruction) && label === '')) continue;
    // The comment has only the start of a string, and the whole of it is among the constants.
    text += `${OWN_LABEL.test(label) ? label : ''} ${targetsString ? instruction.split(' ; ')[0] : instruction}\n`;
  }
  return withoutNumbering(withoutConstantNames(text));
}

function storedKey(map: DataMap, extent: Extent): string {
  const { text, constants } = map.referencesIn(extent);
  return [latin1(map.bytesOf(extent)), text, ...constants.map(({ key }) => key)].join('\n');
}

function pooledStrings(map: DataMap, section: number, lines: CodeLine[]): Constant[] {
  return lines.flatMap(({ targetsString, target }) => {
    const text = targetsString ? map.stringAt(section, target!, true) : undefined;
    return text === undefined ? [] : { key: `"${text}`, text };
  });
}

function disassembledFunction(map: DataMap, { syntax }: Code, part: CodePart, task: Task): ObjectDefinition {
  const section = part.section!;
  const start = (part.range?.offset ?? 0) - map.sections[section]!.offset;
  const extent = { section, start, end: start + (part.range?.size ?? 0) };
  return {
    kind: 'function',
    symbol: part.names[0]!,
    hasCode: true,
    // Equal bytes reach the same neighbours only if those kept their order, and a shared literal pool not even then.
    quickKey: syntax === 'armasm' ? undefined : () => map.orderIn(section) + storedKey(map, extent),
    async content() {
      const lines = await part.lines(task);
      const constants = [...pooledStrings(map, section, lines), ...map.referencesIn(extent).constants];
      return { body: ownLines(lines), constants };
    },
  };
}

/** Without a disassembler, the bytes stand for the code. */
function storedFunction(map: DataMap, extent: NamedExtent): ObjectDefinition {
  function content(): Promise<DefinitionContent> {
    const { text, constants } = map.referencesIn(extent);
    return Promise.resolve({ body: latin1(map.bytesOf(extent)) + text, constants });
  }
  return { kind: 'function', symbol: extent.name, hasCode: false, content };
}

function valueText(bytes: Uint8Array, { architecture }: ObjectFile): string {
  const isTerminated = bytes.length > 2 && bytes.at(-1) === 0;
  const text = isTerminated ? textOf(bytes.subarray(0, bytes.indexOf(0)), false) : undefined;
  const isWholeText = text !== undefined && bytes.subarray(bytes.indexOf(0)).every((byte) => byte === 0);
  // A short text is as likely to be a number, whose type only debug information would tell.
  const isNumberSized = [1, 2, 4, 8].includes(bytes.length);
  if (isWholeText && (!isNumberSized || text.length > 2)) return stringLiteral(text);
  if (!isNumberSized) return bytesText(bytes);
  return numberValueText(bytes, { size: bytes.length }, architecture.littleEndian);
}

function variable(map: DataMap, extent: NamedExtent): ObjectDefinition {
  function content(): Promise<DefinitionContent> {
    const { text, constants } = map.referencesIn(extent);
    const size = extent.isSized ? extent.end - extent.start : '';
    const body = `${size} ${latin1(map.unpatchedBytes(extent))}${text}`;
    const stored = map.bytesOf(extent);
    const value = text === '' ? (stored.length > 0 ? valueText(stored, map.object) : '0') : undefined;
    return Promise.resolve({ body, constants, value });
  }
  return { kind: 'variable', symbol: extent.name, hasCode: false, content };
}

/** `code` is absent if Libscope cannot disassemble the object. */
export async function machineDefinitions(
  object: ObjectFile,
  fileSize: number,
  code: Code | undefined,
  task: Task,
): Promise<ObjectDefinition[]> {
  const map = await DataMap.of(object, fileSize, task);
  const definitions: ObjectDefinition[] = [];
  for (const part of code?.parts ?? []) {
    const sectionName = map.sections[part.section!]?.name;
    // Bytes before the first symbol are named after their section, and in a literal pool they are no function.
    const isNameless = part.names.length === 1 && part.names[0] === sectionName;
    if (part.isFunction && (!isNameless || map.named.get(part.section!)?.length === 0))
      definitions.push(disassembledFunction(map, code!, part, task));
  }
  for (const [section, extents] of map.named) {
    const isCode = map.sections[section]!.kind === 'code';
    if (isCode && code) continue;
    for (const extent of extents)
      definitions.push(isCode ? storedFunction(map, extent) : variable(map, extent));
  }
  return definitions;
}
