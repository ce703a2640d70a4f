// Reads the ```console blocks of a page: commands after "$ ", each followed by what it prints.

export interface Exchange {
  command: string;
  /** A line of "…" stands for one or more lines that are left out. */
  output: string[];
}

export function exchangesIn(markdown: string) {
  const exchanges: Exchange[] = [];
  for (const [, indent, block] of markdown.matchAll(/^( *)```console\n(.*?)\n *```$/gms)) {
    const lines = block.split('\n').map((line) => line.slice(indent.length));
    if (!lines[0].startsWith('$ ')) throw new Error(`A console block starts without a command: ${lines[0]}`);
    for (const line of lines) {
      if (line.startsWith('$ ')) exchanges.push({ command: line.slice(2), output: [] });
      else exchanges.at(-1)!.output.push(line);
    }
  }
  return exchanges;
}

/** Splits a command as a shell would. It refuses what a shell would expand, since the test runs no shell. */
export function wordsOf(command: string) {
  return (command.match(/(?:'[^']*'|\S)+/g) ?? []).map((word) => {
    if (/["'$*?|&;<>()`\\]/.test(word.replace(/'[^']*'/g, ''))) throw new Error(`${word} needs a shell.`);
    return word.replaceAll("'", '');
  });
}

export function isShownBy(shown: string[], printed: string[]): boolean {
  if (shown.length === 0) return printed.length === 0;
  const [first, ...rest] = shown;
  if (first.trim() === '…') return printed.some((_, index) => isShownBy(rest, printed.slice(index + 1)));
  return first === printed[0] && isShownBy(rest, printed.slice(1));
}
