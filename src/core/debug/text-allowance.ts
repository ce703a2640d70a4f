// Bounds the text that is kept of a file's types and declarations. One spelling has a limit of its own, but a few bytes
// of a file can ask for one more of the longest kind, any number of times.
import type { DebugType } from '../model/debug-types';
import { limits } from '../model/limits';
import type { SourceLanguage } from '../model/source-position';
import { ELLIPSIS, joined, shownName } from './spelled-text';
import { spellType, type Spelling } from './spelling';

/** What a spelling costs beyond its characters, so that the allowance also bounds their number. */
const COST_OF_ONE = 16;

export const ALLOWANCE_NOTE = `Types or declarations are left out or shown as "${ELLIPSIS}", because they spell out to more than ${limits.nameFactor} times the size of their objects.`;

export class TextAllowance {
  private left: number = limits.freeBytes;
  /** Whether any text was refused. */
  wasExceeded = false;

  /** Adds what an object of that size may use. */
  grant(objectSize: number): void {
    this.left += limits.nameFactor * objectSize;
  }

  admitsMore(): boolean {
    this.wasExceeded ||= this.left <= 0;
    return this.left > 0;
  }

  charge(text: string): void {
    this.left -= COST_OF_ONE + text.length;
  }

  spell(type: DebugType | undefined, language: SourceLanguage, name?: string): Spelling {
    if (!this.admitsMore()) return joined(name === undefined ? [ELLIPSIS] : [ELLIPSIS, shownName(name)], ' ');
    const spelling = spellType(type, language, name);
    this.charge(spelling.text);
    return spelling;
  }
}
