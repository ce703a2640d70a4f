// Faults and diagnostics. A fault is a kind of problem with a fixed code, and a diagnostic is one occurrence of a
// fault in a file. The faults that any format can have are here, and each format declares its own.
import { counted } from '../base/text';
import { limits } from './limits';

export type Severity = 'error' | 'warning';

/** One entry in the catalogue of diagnostic codes. */
export interface Fault {
  readonly code: string;
  readonly severity: Severity;
  readonly title: string;
  readonly explanation: string;
}

/** A problem in a file. `offset` and `length` give the bytes to highlight. These fields are printed as JSON. */
export interface Diagnostic {
  readonly code: string;
  readonly severity: Severity;
  readonly offset: number;
  readonly length: number;
  readonly message: string;
}

export function error(code: string, title: string, explanation: string): Fault {
  return { code, severity: 'error', title, explanation };
}

export function warning(code: string, title: string, explanation: string): Fault {
  return { code, severity: 'warning', title, explanation };
}

export const commonFaults = {
  unknownFormat: error(
    'LIB3508',
    'Not a known format',
    'The file does not begin like any library or object that Libscope reads.',
  ),
  limit: error(
    'LIB3513',
    'Past a limit',
    'The file needs more memory, nesting or work than Libscope allows. What was read up to the limit is shown.',
  ),
  wrongExtension: warning(
    'LIB3600',
    'Wrong file name extension',
    'The content is a library of another format than the name promises. Libscope goes by the content; a tool that goes by the name will reject the file.',
  ),
  unreadable: error(
    'LIB3601',
    'File cannot be read',
    'The file is missing, access was refused, or it changed while it was being read. An open editor tries again when the file changes.',
  ),
  internal: error(
    'LIB3602',
    'Decoder failure',
    'Libscope itself failed on this file, which may well be sound. What was read before the failure is shown.',
  ),
  noCode: error(
    'LIB3606',
    'No code to show',
    'What was asked for does not exist, holds no code, or is for a processor that Libscope does not disassemble. The file may well be sound.',
  ),
  mixedTargets: warning(
    'LIB3603',
    'Objects for different targets',
    'The objects of one library differ in byte order, machine or platform, so a linker can use only some of them. Rebuild them all for one target.',
  ),
  mixedBuilds: warning(
    'LIB3614',
    'Objects built with settings that do not link',
    'The objects of one library differ in a setting that linkers compare, such as the float ABI or the C runtime, or have LTO code of different compilers. A link that needs objects of both kinds fails. Rebuild them all alike.',
  ),
};

/**
 * Collects diagnostics. Past a limit, the repeats of a code are folded into one, so that no file can flood a view.
 */
export class DiagnosticList {
  private readonly kept: Diagnostic[] = [];
  private readonly tallies = new Map<string, { count: number; firstFolded?: Diagnostic }>();

  add(diagnostic: Diagnostic): void {
    const key = diagnostic.code + diagnostic.severity;
    const tally = this.tallies.get(key) ?? { count: 0 };
    this.tallies.set(key, tally);
    tally.count++;
    if (tally.count <= limits.diagnosticsPerCode) this.kept.push(diagnostic);
    else tally.firstFolded ??= diagnostic;
  }

  /**
   * Appends a sentence to the diagnostic that will be listed first. If the list is empty, `sentence` is not called.
   */
  appendToFirst(sentence: () => string | undefined): void {
    const index = Math.max(0, this.kept.findIndex(isError));
    const first = this.kept[index];
    const text = first && sentence();
    if (text) this.kept[index] = { ...first, message: `${first.message} ${text}` };
  }

  /** Puts a sentence before the message of a diagnostic that is already in the list. */
  prependTo(diagnostic: Diagnostic, sentence: string): void {
    const index = this.kept.indexOf(diagnostic);
    if (index >= 0) this.kept[index] = { ...diagnostic, message: `${sentence} ${diagnostic.message}` };
  }

  /** Lists the errors and then the warnings, each in the order in which they were found. */
  toArray(): Diagnostic[] {
    const all = [...this.kept];
    for (const { count, firstFolded } of this.tallies.values()) {
      if (!firstFolded) continue;
      const others = count - limits.diagnosticsPerCode - 1;
      const note = others > 0 ? ` ${counted(others, 'more problem')} with this code not listed.` : '';
      all.push({ ...firstFolded, message: firstFolded.message + note });
    }
    return all.sort(errorsFirst);
  }
}

export function diagnose(fault: Fault, offset: number, length: number, message: string): Diagnostic {
  return { code: fault.code, severity: fault.severity, offset, length, message };
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === 'error';
}

export function errorsFirst(a: Diagnostic, b: Diagnostic): number {
  return Number(isError(b)) - Number(isError(a));
}

/** Counts diagnostics in words, such as "1 error, 2 warnings". */
export function tallyText(diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(isError).length;
  const warnings = diagnostics.length - errors;
  const parts: string[] = [];
  if (errors > 0) parts.push(counted(errors, 'error'));
  if (warnings > 0) parts.push(counted(warnings, 'warning'));
  return parts.join(', ') || 'no problems';
}

export function unreadableFile(reason: string): Diagnostic {
  return diagnose(commonFaults.unreadable, 0, 0, reason);
}

export function hasFault(diagnostics: readonly Diagnostic[], fault: Fault): boolean {
  return diagnostics.some(({ code }) => code === fault.code);
}
