// Lists what the user must know of debug information that was not read whole.
import type { Diagnostic } from '../model/diagnostic';
import type { Remark } from './types';

export function remarksOf(diagnostics: readonly Diagnostic[], notes: readonly string[]): Remark[] {
  return [
    ...diagnostics.map(({ code, message }) => ({ code, text: message })),
    ...notes.map((text) => ({ text })),
  ];
}
