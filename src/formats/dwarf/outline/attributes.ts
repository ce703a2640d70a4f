// Shows the value of one attribute of an entry, with what it means and a link to whatever it points at.
import { hex, hexBytes, hexDigits } from '../../../core/base/text';
import type { NodeHeading } from '../../../core/decode/cursor';
import type { FieldDetail } from '../../../core/model/node';
import type { AttributeSpecification } from '../abbreviations';
import { DW_AT, DW_FORM } from '../constants';
import type { Declarations } from '../declarations';
import type { Entry } from '../entry';
import {
  actualForm,
  ADDRESS_INDEX_FORMS,
  BLOCK_FORMS,
  CONSTANT_FORMS,
  readBlockLength,
  readNumber,
  STRING_INDEX_FORMS,
  UNIT_REFERENCE_FORMS,
} from '../forms';
import type { DwarfReader } from '../reader';
import { attributeName, formName, tagName, VALUE_NAMERS } from './names';
import { linkTo, type ShownSection } from './shown-section';

const PREVIEW_BYTES = 16;

interface Context {
  shown: ShownSection;
  declarations: Declarations;
  entry: Entry;
}

/** The reader stands at the value, all of whose bytes are known to be there. */
export function attributeHeading(
  context: Context,
  attribute: AttributeSpecification,
  reader: DwarfReader,
): NodeHeading {
  const form = actualForm(reader, attribute.form);
  const about = `One attribute, stored as ${formName(form)}.`;
  return { label: attributeName(attribute.name), about, ...detailOf(context, attribute.name, form, reader) };
}

/** Reads eight bytes as one number in hex, as other tools print the signature of a type or a split unit. */
export function signatureText(reader: DwarfReader): string {
  const words = [hexDigits(reader.unsigned(4), 8), hexDigits(reader.unsigned(4), 8)];
  return `0x${(reader.littleEndian ? words.reverse() : words).join('')}`;
}

function detailOf(context: Context, name: number, form: number, reader: DwarfReader): FieldDetail {
  const { shown, entry } = context;
  const { sections } = entry.units;
  const { header } = entry.unit;
  if (form === DW_FORM.string) return { value: reader.string() };
  if (BLOCK_FORMS.has(form)) return { value: blockText(reader, form) };
  if (form === DW_FORM.flag || form === DW_FORM.flag_present) return { value: String(entry.flag(name)) };
  if (form === DW_FORM.ref_sig8) return referenceDetail(entry, name, signatureText(reader));

  const stored = readNumber(reader, form, header) ?? 0;
  // Before version 4 this offset has the form of a constant, and ARM's compilers give it that of an address.
  if (name === DW_AT.stmt_list) return { value: hex(stored), ...linkTo(sections.line, stored) };
  if (CONSTANT_FORMS.has(form)) return constantDetail(context, name);
  if (UNIT_REFERENCE_FORMS.has(form)) return referenceDetail(entry, name, hex(header.start + stored));
  if (form === DW_FORM.ref_addr) return referenceDetail(entry, name, hex(stored));
  if (form === DW_FORM.strp) return stringDetail(entry, name, hex(stored), linkTo(sections.str, stored));
  if (form === DW_FORM.line_strp)
    return stringDetail(entry, name, hex(stored), linkTo(sections.line_str, stored));
  if (STRING_INDEX_FORMS.has(form)) return stringDetail(entry, name, `index ${stored}`, {});
  if (form === DW_FORM.addr) return { value: hex(stored), ...shown.placeDetail(entry.address(name)?.place) };
  if (ADDRESS_INDEX_FORMS.has(form))
    return { value: `index ${stored}`, ...shown.placeDetail(entry.address(name)?.place) };
  return { value: form === DW_FORM.loclistx || form === DW_FORM.rnglistx ? `index ${stored}` : hex(stored) };
}

function blockText(reader: DwarfReader, form: number): string {
  const length = readBlockLength(reader, form);
  const preview = reader.section.bytes.subarray(
    reader.offset,
    reader.offset + Math.min(length, PREVIEW_BYTES),
  );
  return hexBytes(preview) + (length > PREVIEW_BYTES ? ' …' : '');
}

function constantDetail({ declarations, entry }: Context, name: number): FieldDetail {
  const constant = entry.constant(name);
  if (constant === undefined) return {};
  const value = String(constant);
  if (name === DW_AT.decl_file || name === DW_AT.call_file)
    return { value, meaning: declarations.lineTableOf(entry)?.fileAt(Number(constant))?.name };
  if (name === DW_AT.high_pc) return { value, meaning: 'bytes past DW_AT_low_pc' };
  return { value, meaning: VALUE_NAMERS[attributeName(name)]?.(Number(constant)) };
}

function stringDetail(entry: Entry, name: number, stored: string, link: FieldDetail): FieldDetail {
  const value = entry.string(name);
  return value === undefined ? { value: stored, meaning: 'leads to no string' } : { value, ...link };
}

function referenceDetail(entry: Entry, name: number, value: string): FieldDetail {
  const target = entry.reference(name);
  if (!target) return { value, meaning: 'leads to no entry of this object' };
  return { value, meaning: target.string(DW_AT.name) ?? tagName(target.tag), link: target.record.offset };
}
