import { Malformed } from '../../../core/decode/cursor';
import { commonFaults } from '../../../core/model/diagnostic';
import { limits } from '../../../core/model/limits';

/** Types and constants share their parts, so a few records can spell text without end. */
export class TextBudget {
  private left: number;

  constructor(fileSize: number) {
    this.left = limits.freeBytes + limits.codeFactor * fileSize;
  }

  get isSpent(): boolean {
    return this.left < 0;
  }

  charge(text: string): string {
    this.left -= text.length;
    if (this.left >= 0 && text.length <= limits.codeLineCharacters) return text;
    const message = `The text would take more than ${limits.codeFactor} times the module, or has too long a line.`;
    throw new Malformed(0, 1, message, commonFaults.limit);
  }

  /** Parts with ", " between. They are charged before they are copied. */
  list(parts: readonly string[]): string {
    let text = '';
    for (const [index, part] of parts.entries()) {
      text = index === 0 ? part : `${text}, ${part}`;
      if (text.length > limits.codeLineCharacters) break;
    }
    return this.charge(text);
  }
}
