// The outline of .debug_str and .debug_line_str.
import type { Task } from '../../../core/base/task';
import type { NodeList } from '../../../core/model/node';
import { recordNodes } from './records';
import type { ShownSection } from './shown-section';

export function stringNodes(shown: ShownSection, task: Task): Promise<NodeList> {
  const about = 'One string, under the offset by which it is referred to.';
  return recordNodes(
    shown,
    shown.span,
    task,
    (reader) => reader.skipString(),
    (span) => shown.node({ label: `[${span.start}]`, about, value: shown.reader(span).string() }, span),
  );
}
