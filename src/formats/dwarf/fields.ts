// Reads what a structure, a class or a union holds: its base classes, its fields and, for Rust, its variants.
import type { BaseClass, Field, RecordContents, TypeReference } from '../../core/model/debug-types';
import { limits } from '../../core/model/limits';
import { DW_AT, DW_OP, DW_TAG } from './constants';
import type { Entry } from './entry';
import { isFromNorcroft } from './norcroft';

type ReferenceOf = (entry: Entry) => TypeReference;

/** Up to DWARF 3, a plain offset is an expression that adds it to the address of the whole. */
function memberOffsetOf(entry: Entry): number | undefined {
  const expression = entry.block(DW_AT.data_member_location);
  if (!expression) return entry.number(DW_AT.data_member_location) ?? 0;
  return entry.units.attempt(() => {
    const operation = expression.u8();
    return operation === DW_OP.plus_uconst || operation === DW_OP.constu ? expression.uleb() : undefined;
  });
}

/** The size of the integer or the enumeration behind a bit field's typedefs and qualifiers. */
function storageSizeOf(field: Entry): number | undefined {
  let type = field.reference(DW_AT.type);
  for (let depth = 0; type && !type.has(DW_AT.byte_size) && depth < limits.debugNesting; depth++)
    type = type.reference(DW_AT.signature) ?? type.reference(DW_AT.type);
  return type?.number(DW_AT.byte_size);
}

function bitFieldPlaceOf(entry: Entry, offset: number, size: number): Pick<Field, 'offset' | 'bits'> {
  const unitBytes = storageSizeOf(entry) || entry.number(DW_AT.byte_size) || 1;
  let firstBit = entry.number(DW_AT.data_bit_offset);
  if (firstBit === undefined) {
    // DW_AT_bit_offset counts from the most significant bit, and is negative for a field that reaches past its unit.
    const fromTop = Number(BigInt.asIntN(64, entry.constant(DW_AT.bit_offset) ?? 0n));
    // Norcroft counts within a word, whatever the field's type, and does not say so.
    const storageBits = 8 * (entry.number(DW_AT.byte_size) ?? (isFromNorcroft(entry) ? 4 : unitBytes));
    const isFromTop = entry.units.littleEndian && entry.has(DW_AT.bit_offset);
    firstBit = 8 * offset + (isFromTop ? storageBits - fromTop - size : fromTop);
  }
  const unitOffset = Math.floor(Math.max(0, firstBit) / (8 * unitBytes)) * unitBytes;
  return { offset: unitOffset, bits: { offset: Math.max(0, firstBit) - 8 * unitOffset, size } };
}

function fieldOf(entry: Entry, referenceOf: ReferenceOf): Field {
  const offset = memberOffsetOf(entry) ?? 0;
  const bitSize = entry.number(DW_AT.bit_size);
  return {
    name: entry.string(DW_AT.name) || undefined,
    type: referenceOf(entry),
    ...(bitSize === undefined ? { offset } : bitFieldPlaceOf(entry, offset, bitSize)),
    isArtificial: entry.flag(DW_AT.artificial) || undefined,
    alignment: entry.number(DW_AT.alignment),
  };
}

function baseOf(entry: Entry, referenceOf: ReferenceOf): BaseClass {
  return {
    type: referenceOf(entry),
    offset: entry.number(DW_AT.virtuality) ? undefined : memberOffsetOf(entry),
  };
}

function variantPartOf(part: Entry, referenceOf: ReferenceOf): RecordContents['variantPart'] {
  const discriminant = part.reference(DW_AT.discr);
  const variants = part.children
    .filter(({ tag }) => tag === DW_TAG.variant)
    .flatMap((variant) => {
      const member = variant.children.find(({ tag }) => tag === DW_TAG.member);
      return member
        ? { value: variant.constant(DW_AT.discr_value), field: fieldOf(member, referenceOf) }
        : [];
    });
  return { discriminant: discriminant && fieldOf(discriminant, referenceOf), variants };
}

/** Up to DWARF 4, a static member is a member that is only declared. */
function takesSpace(member: Entry): boolean {
  return !member.flag(DW_AT.declaration) && !member.flag(DW_AT.external);
}

export function contentsOf(record: Entry, referenceOf: ReferenceOf): RecordContents {
  const contents: RecordContents = { bases: [], fields: [] };
  for (const child of record.children) {
    if (child.tag === DW_TAG.member && takesSpace(child)) contents.fields.push(fieldOf(child, referenceOf));
    else if (child.tag === DW_TAG.inheritance) contents.bases.push(baseOf(child, referenceOf));
    else if (child.tag === DW_TAG.variant_part) contents.variantPart = variantPartOf(child, referenceOf);
  }
  return contents;
}
