// Keeps one change for each function or variable, however many comparisons have something to say of it.
import type { Change, Side } from '../change';

const keyOf = ({ kind, name }: Change): string => `${kind}\n${name}`;

function merged(first: Change, second: Change): Change {
  const versionOf = (side: Side): Change[Side] => {
    const a = first[side];
    const b = second[side];
    if (!a || !b) return a ?? b;
    return { ...a, lines: a.lines.length > 0 ? a.lines : b.lines, codeSymbol: a.codeSymbol ?? b.codeSymbol };
  };
  const saysMore = second.change === 'changed' && first.change === 'changed';
  return {
    ...first,
    breaking: first.breaking || second.breaking,
    message: saysMore ? `${first.message} ${second.message}` : first.message,
    before: versionOf('before'),
    after: versionOf('after'),
  };
}

export class NamedChanges {
  readonly all: Change[] = [];
  /** The position in `all` of the first change of each kind and name. */
  private readonly positions = new Map<string, number>();

  /** Adds a change that stands alone, even if another has its name. */
  add(change: Change): void {
    if (!this.positions.has(keyOf(change))) this.positions.set(keyOf(change), this.all.length);
    this.all.push(change);
  }

  merge(change: Change): void {
    const position = this.positions.get(keyOf(change));
    if (position === undefined) this.add(change);
    else this.all[position] = merged(this.all[position]!, change);
  }

  /** Adds a change that says all that an earlier one of its name did. */
  supersede(change: Change): void {
    const position = this.positions.get(keyOf(change));
    if (position === undefined) this.add(change);
    else this.all[position] = change;
  }
}
