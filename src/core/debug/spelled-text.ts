// Text that spells a type or a declaration, and the bound on the work of making it.
import { shorten, visible } from '../base/text';
import { limits } from '../model/limits';

const MAX_NAME_LENGTH = 4000;
/** Function types can share their parameters' types, so that a few of them spell out to more than any memory holds. */
const MAX_SPELLING_LENGTH = 16_000;
/** About what the punctuation around one type takes. */
const CHARACTERS_PER_TYPE = 4;

export const ELLIPSIS = '…';
export const UNKNOWN_TYPE = '?';

/** A named type in a spelling. `name` is as the file has it, which is how the catalogue knows the type. */
export interface Mention {
  start: number;
  end: number;
  name: string;
}

/** One line of text, in which invisible characters are already escaped. */
export interface Spelling {
  text: string;
  mentions: Mention[];
}

export function joined(parts: readonly (Spelling | string)[], separator = ''): Spelling {
  let text = '';
  const mentions: Mention[] = [];
  for (const [index, part] of parts.entries()) {
    if (index > 0) text += separator;
    if (typeof part === 'string') {
      text += part;
      continue;
    }
    for (const { start, end, name } of part.mentions)
      mentions.push({ start: text.length + start, end: text.length + end, name });
    text += part.text;
  }
  return { text, mentions };
}

/** Makes a name from a file fit to show. */
export function shownName(name: string): string {
  return visible(shorten(name, MAX_NAME_LENGTH));
}

/** What is left of the length that one spelling may have. Whatever lies past it is shown as an ellipsis. */
export class SpellingBudget {
  private left = MAX_SPELLING_LENGTH;

  get isSpent(): boolean {
    return this.left <= 0;
  }

  /** Pays for a type that lies `depth` references from the start, and says whether it may still be spelled. */
  admits(depth: number): boolean {
    this.left -= CHARACTERS_PER_TYPE;
    return !this.isSpent && depth < limits.debugNesting;
  }

  /** Pays for text that comes from the file. */
  name(name: string): string {
    const text = shownName(name);
    this.left -= text.length;
    return text;
  }

  mention(name: string): Spelling {
    const text = this.name(name);
    return { text, mentions: [{ start: 0, end: text.length, name }] };
  }

  /** Spells the items of a list with commas between them, for as long as the budget lasts. */
  list<T>(items: readonly T[], spell: (item: T) => Spelling | string): Spelling {
    const parts: (Spelling | string)[] = [];
    for (const item of items) {
      if (this.isSpent) return joined([...parts, ELLIPSIS], ', ');
      parts.push(spell(item));
    }
    return joined(parts, ', ');
  }
}
