// Reads the linker scripts of a link, and tells the core what they define and need.
import { quote } from '../../../core/base/text';
import { inFolder, isAbsolutePath } from '../../../core/link/paths';
import type { LinkPlan, SymbolRequest } from '../../../core/link/plan';
import { limits } from '../../../core/model/limits';
import { readText } from '../../command-files';
import { Rejected, type CommandHost } from '../../host';
import { symbolsIn } from './expressions';
import { ScriptParser } from './parser';
import type { Expression, LinkerScript } from './syntax';

/** The parser cannot wait for a file, so whatever looks like such a command is followed beforehand. */
const INCLUDE_OR_FOLDER = /\b(INCLUDE\s|SEARCH_DIR\s*\()\s*(?:"([^"]*)"|([^\s;)]+))/g;

/** Looks for a script as the linker does: from the link's folder, and then in the folders for libraries. */
async function findScript(name: string, folders: string[], host: CommandHost): Promise<string | undefined> {
  let text = await readText(name, host);
  if (!isAbsolutePath(name))
    for (const folder of folders) text ??= await readText(inFolder(folder, name), host);
  return text;
}

export async function requiredScript(
  name: string,
  role: string,
  folders: string[],
  host: CommandHost,
): Promise<string> {
  const text = await findScript(name, folders, host);
  if (text === undefined) throw new Rejected(`The ${role} ${quote(name)} was not found.`);
  return text;
}

/** Adds the commands of a script file to `script`. */
export async function readScript(
  name: string,
  script: LinkerScript,
  folders: string[],
  host: CommandHost,
): Promise<void> {
  const text = await requiredScript(name, 'linker script', folders, host);
  const includes = new Map<string, string>();
  const searched = [...folders, ...script.searchFolders];
  const texts = [text];
  for (const scanned of texts)
    for (const [, command, quoted, plain] of scanned.matchAll(INCLUDE_OR_FOLDER)) {
      const operand = (quoted ?? plain)!;
      if (command!.startsWith('SEARCH_DIR')) searched.push(operand);
      else if (!includes.has(operand) && texts.length <= limits.commandFiles) {
        const included = await findScript(operand, searched, host);
        if (included !== undefined) texts.push(includes.set(operand, included).get(operand)!);
      }
    }
  new ScriptParser(text, `the linker script ${quote(name)}`, script, includes).parse();
}

export function symbolsOfScript(script: LinkerScript): Pick<LinkPlan, 'requests' | 'assignments'> {
  const usesOf = (by: string, ...expressions: (Expression | undefined)[]): SymbolRequest[] =>
    expressions
      .flatMap((expression) => (expression ? symbolsIn(expression) : []))
      .map((name) => ({ name, by, ifUndefined: 'error' }));
  const by = 'the linker script';
  const assignments: LinkPlan['assignments'] = [];
  const requests: SymbolRequest[][] = [
    script.externs.map((name) => ({ name, by: 'EXTERN in the linker script', ifUndefined: 'nothing' })),
    script.regions.flatMap(({ origin, length }) => usesOf(by, origin, length)),
  ];
  for (const statement of script.allStatements) {
    if (statement.kind === 'assignment' && statement.name !== '.') {
      const { name, isProvided, value } = statement;
      assignments.push({ name, isProvided, uses: usesOf(`the assignment to ${quote(name)}`, value) });
    } else if (statement.kind === 'output section') {
      requests.push(usesOf(by, statement.address, statement.loadAddress, statement.alignment));
    } else if (statement.kind !== 'input sections') {
      requests.push(usesOf(by, statement.kind === 'assertion' ? statement.condition : statement.value));
    }
  }
  return { requests: requests.flat(), assignments };
}
