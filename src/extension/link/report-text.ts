// The parts of a link report that only the editor has, and the places of findings in a report.
import { quote, visible } from '../../core/base/text';
import type { Diagnostic } from '../../core/model/diagnostic';
import type { ReportLine } from '../../core/views/link-lines';

/** A finding's line has its severity and code, and then its message or the name of its symbol. */
const FINDING_LINE = /^ {2}(?:error|warning) (\w+): (.*)$/;
const STORED_NAME = / {2}\/\/ .*/;

export function commandLines(command: string): ReportLine[] {
  return [{ text: '' }, { text: 'Command' }, { text: `  ${visible(command)}` }];
}

/** The report of a command that the user has not asked to check, as in a tab that VS Code has restored. */
export function uncheckedLines(command: string, folder: string): ReportLine[] {
  return [
    { text: 'This link command needs to be checked again.' },
    { text: '// A check may run the compiler driver, so Libscope starts one only when you ask.' },
    { text: '// Click "Check Again…" above, or run "Libscope: Check Link Command…".' },
    { text: `// The command starts in the folder ${visible(folder)}.` },
    ...commandLines(command),
  ];
}

/** Makes a function that gives the number of the line that states a finding, or else that of the verdict. */
export function findingLocator(lines: readonly ReportLine[]): (finding: Diagnostic) => number {
  let stated: { line: number; code: string; subject: string }[] | undefined;
  return ({ code, message }) => {
    stated ??= lines.flatMap(({ text }, line) => {
      const match = FINDING_LINE.exec(text);
      return match ? { line, code: match[1]!, subject: match[2]! } : [];
    });
    const shown = visible(message);
    const candidates = stated.filter((entry) => entry.code === code);
    const firstName = shown.slice(shown.indexOf('"'));
    const entry =
      candidates.find(({ subject }) => subject === shown) ??
      candidates.find(({ subject }) => firstName.startsWith(quote(subject.replace(STORED_NAME, ''))));
    return entry?.line ?? 0;
  };
}
