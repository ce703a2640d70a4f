// Turns declarations and source positions from debug information into what the webview shows.
import type { Task } from '../base/task';
import { spellDefinition, type Spelling } from '../debug/spelling';
import { plainScopes } from '../debug/type-names';
import { isDefined, type ObjectFile, type ObjectSymbol } from '../model/object';
import type { SourcePosition } from '../model/source-position';
import type { SymbolAddress } from '../model/symbol';
import type { CodeRun, SourceLink, SymbolDeclaration } from './debug-rows';
import { displayText } from './display-text';

/** The end of a name such as "parse.cold" or "parse(int) [clone .isra.0]", which a compiler gives to a part or a copy. */
const CLONE_SUFFIX = /\.[a-z]\w*(\.\d+)*[\])]?$/;

/** `member` is the position of the member whose debug information has the text. */
export function codeRuns({ text, mentions }: Spelling, member: number | undefined): CodeRun[] {
  const runs: CodeRun[] = [];
  let position = 0;
  for (const { start, end, name } of mentions) {
    runs.push(
      { text: text.slice(position, start) },
      { text: text.slice(start, end), type: { name, member } },
    );
    position = end;
  }
  return [...runs, { text: text.slice(position) }].filter((run) => run.text !== '');
}

export function sourceLink(position: SourcePosition | undefined): SourceLink | undefined {
  if (!position) return undefined;
  const { file, line } = position;
  const fileName = file.name.split(/[/\\]/).at(-1)!;
  return {
    text: `${displayText(file.name)}:${line}`,
    shortText: `${displayText(fileName)}:${line}`,
    position,
  };
}

/** A row of the symbol table, with the symbol that it stands for. */
interface ShownSymbol {
  address: SymbolAddress;
  readableName: string;
  member: number | undefined;
  symbol: ObjectSymbol;
}

export async function symbolDeclaration(
  object: ObjectFile,
  { address, readableName, member, symbol }: ShownSymbol,
  task: Task,
): Promise<SymbolDeclaration | undefined> {
  const info = isDefined(symbol) ? await object.debugInfo?.(task) : undefined;
  const definition = await info?.definitionOf(symbol, task);
  if (!definition) return undefined;
  const name = plainScopes(definition.name).at(-1)!;
  const { language, linkageName } = definition;
  // One constructor or destructor of C++ has several symbols, of which the debug information names only one.
  const isAlias =
    !readableName.includes(name) ||
    (language !== 'C++' && linkageName !== undefined && !symbol.name.endsWith(linkageName));
  // Rust's debug information only numbers an impl, as in "{impl#1}::clone". The symbol names its type and trait.
  const prefersSymbolName = !isAlias && definition.name.includes('{impl#') && readableName.includes('::');
  const spelled = prefersSymbolName ? { ...definition, name: readableName } : definition;
  return {
    ...address,
    code: definition.type && codeRuns(spellDefinition(spelled), member),
    name: displayText(name),
    isUnderOtherName: isAlias || CLONE_SUFFIX.test(readableName),
    source: sourceLink(definition.source),
  };
}
