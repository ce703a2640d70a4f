// Lists of records that follow each other, such as units, abbreviations and strings.
import { concat, sequence } from '../../../core/base/sequence';
import type { Task } from '../../../core/base/task';
import type { Node, NodeList } from '../../../core/model/node';
import type { DwarfReader } from '../reader';
import { expectWithinLimit, type ShownSection, type Span } from './shown-section';

/**
 * Finds the records of a span, each of which `skip` moves past, and keeps only their offsets. `make` makes the node of
 * one when it is shown. Whatever follows a record that cannot be passed is marked as unreadable.
 */
export async function recordNodes(
  shown: ShownSection,
  span: Span,
  task: Task,
  skip: (reader: DwarfReader) => void,
  make: (record: Span, index: number) => Node,
): Promise<NodeList> {
  const reader = shown.reader(span);
  const bounds = [span.start];
  let rest: Node[] = [];
  try {
    await task.repeat(() => {
      if (reader.isAtEnd) return false;
      expectWithinLimit(reader, bounds.length);
      skip(reader);
      bounds.push(Math.min(reader.offset, reader.end));
      return true;
    });
  } catch (failure) {
    rest = shown.unreadable(failure, { start: bounds.at(-1)!, end: span.end });
  }
  const records = sequence(bounds.length - 1, (index) =>
    make({ start: bounds[index]!, end: bounds[index + 1]! }, index),
  );
  return { ...concat([records, rest]), contiguous: true };
}

/** Lists the units or tables of a section, each of which opens with its length. Zeros between them are padding. */
export function unitNodes(shown: ShownSection, task: Task, make: (unit: Span) => Node): Promise<NodeList> {
  const { bytes } = shown.section;
  /** In big-endian order a length starts with zeros, so only whole words of them, or the last bytes, are padding. */
  const paddingAt = (offset: number): number => {
    const word = bytes.subarray(offset, Math.min(offset + 4, shown.span.end));
    return word.every((byte) => byte === 0) ? word.length : 0;
  };
  const skip = (reader: DwarfReader): void => {
    if (paddingAt(reader.offset) === 0) reader.offset = reader.initialLength().end;
    else while (paddingAt(reader.offset) > 0) reader.offset += paddingAt(reader.offset);
  };
  return recordNodes(shown, shown.span, task, skip, (unit) =>
    paddingAt(unit.start) > 0 ? paddingNode(shown, unit) : make(unit),
  );
}

export function paddingNode(shown: ShownSection, span: Span): Node {
  return shown.node({ label: 'Padding', about: 'Filler that aligns what follows.', region: 'padding' }, span);
}
