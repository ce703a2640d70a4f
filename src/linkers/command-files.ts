// Reads the text files that a link command names, and puts the arguments in response files in their place.
import { quote } from '../core/base/text';
import { utf8 } from '../core/bytes/encodings';
import { fileNameOf, folderOf } from '../core/link/paths';
import { limits } from '../core/model/limits';
import { CannotTell, Rejected, type CommandHost } from './host';

/** GNU's tools take single and double quotes, and a backslash before any character. */
const GNU_ARGUMENT = /(?:\\[^]|"(?:\\[^]|[^"\\])*"?|'(?:\\[^]|[^'\\])*'?|[^\s"'\\])+/g;
const GNU_QUOTING = /\\([^])|"((?:\\[^]|[^"\\])*)"?|'((?:\\[^]|[^'\\])*)'?/g;
/** Other tools take double quotes only, and leave the backslashes of a path alone. */
const PLAIN_ARGUMENT = /(?:"[^"]*"?|[^\s"])+/g;

export function gnuArgumentsIn(text: string): string[] {
  const unquoted = (_: string, escaped?: string, double?: string, single?: string): string =>
    escaped ?? (double ?? single)!.replace(/\\([^])/g, '$1');
  return (text.match(GNU_ARGUMENT) ?? []).map((argument) => argument.replace(GNU_QUOTING, unquoted));
}

export function plainArgumentsIn(text: string): string[] {
  return (text.match(PLAIN_ARGUMENT) ?? []).map((argument) => argument.replaceAll('"', ''));
}

/** Visual Studio writes its response files in UTF-16. */
export async function readText(path: string, host: CommandHost): Promise<string | undefined> {
  const bytes = await host.read(path);
  if (!bytes) return undefined;
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  return isUtf16 ? new TextDecoder('utf-16le').decode(bytes) : utf8(bytes).replace(/^\ufeff/, '');
}

/** Reads a file without which the tool would stop. `role` says what it is for, such as "response file". */
export async function readRequiredText(path: string, role: string, host: CommandHost): Promise<string> {
  const text = await readText(path, host);
  if (text !== undefined) return text;
  if ((await host.list(folderOf(path)))?.includes(fileNameOf(path)))
    throw new CannotTell(`The ${role} ${quote(path)} is too large for Libscope, or cannot be read.`);
  throw new Rejected(`The ${role} ${quote(path)} was not found.`);
}

/** Replaces each argument "@FILE" by the arguments in that file, which may name further files. */
export async function expandResponseFiles(
  args: string[],
  split: (text: string) => string[],
  host: CommandHost,
): Promise<string[]> {
  const expanded: string[] = [];
  const pending = [...args].reverse();
  let filesRead = 0;
  while (pending.length > 0) {
    const argument = pending.pop()!;
    // Apple's linker has paths such as "@rpath/libz.dylib", which name no response file.
    if (!/^@(?!rpath|loader_path|executable_path)./.test(argument)) {
      expanded.push(argument);
      continue;
    }
    if (++filesRead > limits.commandFiles || pending.length > limits.entries)
      throw new CannotTell(`The response file ${quote(argument.slice(1))} names others without end.`);
    const text = await readRequiredText(argument.slice(1), 'response file', host);
    for (const inner of split(text).reverse()) pending.push(inner);
  }
  return expanded;
}
