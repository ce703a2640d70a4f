// The outline of .debug_abbrev. The abbreviations of all its tables stand in one list.
import type { Task } from '../../../core/base/task';
import { hex } from '../../../core/base/text';
import type { Node, NodeList } from '../../../core/model/node';
import { readAbbreviation } from '../abbreviations';
import { DW_FORM } from '../constants';
import type { UnitEncoding } from '../forms';
import type { DwarfReader } from '../reader';
import { attributeName, formName, tagName } from './names';
import { recordNodes } from './records';
import type { Fields, ShownSection, Span } from './shown-section';

/** An encoding decides only how large the values in entries are, which is of no concern here. */
const ANY_ENCODING: UnitEncoding = { version: 5, addressSize: 8, offsetSize: 4 };

export function abbreviationNodes(shown: ShownSection, task: Task): Promise<NodeList> {
  function skip(reader: DwarfReader): void {
    if (reader.uleb() !== 0) readAbbreviation(reader, ANY_ENCODING);
    else while (!reader.isAtEnd && reader.section.bytes[reader.offset] === 0) reader.offset++;
  }
  return recordNodes(shown, shown.span, task, skip, (span) => abbreviationNode(shown, span));
}

function abbreviationNode(shown: ShownSection, span: Span): Node {
  const reader = shown.reader(span);
  const code = reader.uleb();
  if (code === 0) return shown.node({ label: 'End', about: 'Ends a table of abbreviations.' }, span);
  const heading = {
    label: `[${code}]`,
    about: 'The tag and the attributes of every entry that starts with this code.',
    value: tagName(reader.uleb()),
    meaning: reader.u8() === 0 ? undefined : 'has children',
  };
  return shown.node(heading, span, () => shown.fields(span, readFields));
}

function readFields(fields: Fields): void {
  const { reader } = fields;
  fields.uleb('Code', 'The number by which entries refer to the abbreviation.');
  fields.uleb('Tag', 'What the entries describe.', (tag) => ({ value: hex(tag), meaning: tagName(tag) }));
  fields.number(1, 'Children', 'Whether the entries have children.', (flag) => ({
    meaning: flag === 0 ? 'DW_CHILDREN_no' : 'DW_CHILDREN_yes',
  }));
  for (;;) {
    const name = reader.uleb();
    const form = reader.uleb();
    if (name === 0 && form === 0) break;
    fields.add({
      label: attributeName(name),
      about: 'One attribute, and the form in which the entries store it.',
      value: formName(form),
      meaning: form === DW_FORM.implicit_const ? `always ${reader.bigLeb({ isSigned: true })}` : undefined,
    });
  }
  fields.add({ label: 'End', about: 'Ends the attributes.' });
}
