// Prepares the text of a link command for an input box, which has one line, and finds the inputs that it names.
import { inFolder, isAbsolutePath } from '../../core/link/paths';
import { ShellReader } from '../../linkers/shell/words';

/**
 * An input box turns a pasted line break into a space. What is left of a continuation is then a backslash, or cmd's
 * caret, on its own, or a backslash before more blanks than an escaped space would have.
 */
const QUOTED_OR_CONTINUATION = /('[^']*'|"(?:\\.|[^"\\])*")|(?<=\s)[\\^](?=\s|$)|\\(?=\s\s|\s*$)|(\\.)/g;
const INPUT_NAME =
  /\.(o|obj|a|lib|bc|so(\.[\w.-]+)?|dylib|alf|aof|rlib|slib|via|rsp)$|,ffd$|(^|\/)(o\/\w+|link\.txt)$/i;
/** The word after one of these names a file that the link writes, or no file at all. */
const OUTPUT_OPTION = /^--?(o|output|soname|h|out-implib|install_name)$/i;

/** Makes one line of text that still has its line breaks, such as a selection. */
export function asOneLine(text: string): string {
  return text
    .trim()
    .replace(/\\\r?\n|\s\^\r?\n/g, (continuation) => (continuation.startsWith('\\') ? '' : ' '))
    .replace(/(&&|\|\||[;|])?[ \t]*[\r\n]\s*/g, (_, operator?: string) => (operator ? `${operator} ` : '; '));
}

/** Drops what is left of the line continuations in a command that was pasted into an input box. */
export function withoutContinuations(text: string): string {
  const keep = (_: string, quoted?: string, escape?: string): string => quoted ?? escape ?? '';
  return text.replace(QUOTED_OR_CONTINUATION, keep).trim();
}

/** The relative paths in a command that look like its inputs, as seen from the folder in which the command starts. */
export function relativeInputsOf(command: string, isWindows: boolean): string[] {
  // A path with a variable in it could be anywhere, so it is made to look absolute.
  const reader = new ShellReader(command, { isWindows, variable: () => '/' });
  const inputs: string[] = [];
  let folder: string | undefined;
  const fromStart = (path: string): string =>
    folder === undefined || isAbsolutePath(path) ? path : inFolder(folder, path);
  try {
    while (!reader.isAtEnd) {
      const words = reader.nextCommand();
      if (words[0]?.text === 'cd') folder = fromStart(words.at(-1)!.text);
      for (const [index, { text, isPattern }] of words.entries()) {
        const isOutput = OUTPUT_OPTION.test(words[index - 1]?.text ?? '');
        if (isOutput || isPattern || text.startsWith('-')) continue;
        if (text.startsWith('@')) inputs.push(fromStart(text.slice(1)));
        else if (INPUT_NAME.test(text)) inputs.push(fromStart(text));
      }
    }
  } catch {
    // The check itself will say what is wrong with the command. The words so far are enough for a guess.
  }
  return inputs.filter((path) => !isAbsolutePath(path));
}
