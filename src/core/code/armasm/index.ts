// The disassembler for ARM code in the syntax of Acorn's ObjAsm, which is also that of ARM's armasm before the unified
// assembler language. `arm.ts`, `thumb.ts` and `coprocessor.ts` decode single instructions, `layout.ts` tells them
// from data, and this file makes lines of both and names what they refer to.
import { hexDigits, shorten } from '../../base/text';
import { floatText } from '../../decode/constant-text';
import {
  decodeInOrder,
  TARGET_PLACEHOLDER,
  type CodeSection,
  type DecodedLine,
  type Disassembler,
} from '../disassembler';
import { referentText, type Referent } from '../referent';
import { AreaLayout, BYTE_ROLE } from './layout';
import { bytesText, findEmbeddedNames, startsString, textLength } from './strings';
import { ARMASM_NOTATION, hexNumber, type ArmasmInstruction } from './syntax';

const CHARACTERS_PER_LINE = 48;
const PREVIEW_CHARACTERS = 40;
const MAY_BE_TEXT = [BYTE_ROLE.unknown, BYTE_ROLE.embeddedName, BYTE_ROLE.string];

/** An operand or a comment, and the symbol that it names. */
type Spelling = Pick<DecodedLine, 'text' | 'reference' | 'value'>;
/** A line without its place in the area. */
type LineText = Omit<DecodedLine, 'offset' | 'size'>;

function startsInstruction(role: number | undefined): boolean {
  return role === BYTE_ROLE.arm || role === BYTE_ROLE.thumb;
}

class ArmasmArea {
  constructor(
    private readonly code: CodeSection,
    private readonly layout: AreaLayout,
  ) {}

  decode(offset: number, end: number): DecodedLine {
    const entry = this.layout.tableEntries.get(offset);
    if (entry && offset + entry.size <= end) return this.tableEntryLine(offset, entry.size, entry.target);
    const role = this.layout.roles[offset];
    const isThumb = role === BYTE_ROLE.thumb;
    const instruction = startsInstruction(role) ? this.layout.instructionAt({ offset, isThumb }) : undefined;
    if (!instruction || offset + instruction.size > end) {
      const isFiller = role === BYTE_ROLE.embeddedName || role === BYTE_ROLE.nameMarker;
      return {
        ...(this.textLine(offset, end) ?? this.numberLine(offset, end)),
        isFiller,
        isPooledData: true,
      };
    }
    const { size } = instruction;
    const word = isThumb ? this.halfwordDigits(offset, size) : hexDigits(this.layout.word(offset), 8);
    return { ...this.annotate(instruction, offset, size), offset, size, word };
  }

  private tableEntryLine(offset: number, size: number, target: number): DecodedLine {
    const directive = size === 1 ? `DCB ${this.layout.byte(offset)}` : `DCW ${this.layout.halfword(offset)}`;
    const word = size === 1 ? undefined : this.halfwordDigits(offset, size);
    return { offset, size, word, text: `${directive} ; ${TARGET_PLACEHOLDER}`, target };
  }

  private halfwordDigits(offset: number, size: number): string {
    const offsets = size === 2 ? [offset] : [offset, offset + 2];
    return offsets.map((at) => hexDigits(this.layout.halfword(at)!, 4)).join(' ');
  }

  private spell(referent: Referent): Spelling {
    return {
      text: referentText(referent, ARMASM_NOTATION, this.code.options.comparable),
      reference: referent.isSymbol ? referent.name : undefined,
    };
  }

  /** Names the target of a branch, and adds a comment on what any other instruction refers to. */
  private annotate(instruction: ArmasmInstruction, offset: number, size: number): LineText {
    const { relocations, symbolMap, options } = this.code;
    const { text, branch, literal, address } = instruction;
    const relocation = relocations.within(offset, size);
    // An old object may patch a whole instruction as a number, of which only some bits are the addend.
    const addend = relocation?.patchesInstruction ? relocation.addend : undefined;
    const referent = relocation && symbolMap.referent(relocation, addend);
    if (referent) return this.annotateRelocated(instruction, referent);

    const target = literal?.offset ?? address;
    if (target === undefined) return { text, target: branch };
    // The distance from the program counter, and even its sign, changes when other code moves.
    const shown = options.comparable ? text.replace(/, #[^\]]*/, '').replace(/^SUB/, 'ADD') : text;
    const comment = literal
      ? this.describeLiteral(text, literal.offset, literal.size)
      : this.describeAddress(target);
    const targetsString = !literal && this.layout.roles[target] === BYTE_ROLE.string;
    return { ...comment, text: `${shown} ; ${comment.text}`, target, targetsString };
  }

  private annotateRelocated({ text, branch }: ArmasmInstruction, referent: Referent): LineText {
    const { text: name, reference } = this.spell(referent);
    if (branch === undefined) return { text: `${text} ; ${name}`, reference };
    const staysInArea = !referent.isSymbol && referent.section === this.code.index;
    return staysInArea
      ? { text, target: branch }
      : { text: text.replace(TARGET_PLACEHOLDER, () => name), reference };
  }

  private describeLiteral(instruction: string, offset: number, size: number): Spelling {
    const isWholeWords =
      offset >= 0 && offset % 4 === 0 && size >= 4 && offset + size <= this.code.bytes.length;
    if (!isWholeWords) return { text: TARGET_PLACEHOLDER };
    const words = Array.from({ length: size / 4 }, (_, index) => this.spellWord(offset + 4 * index));
    const { reference, value } = words[0]!;
    return {
      text: `=${words.map(({ text }) => text).join(', ')}`,
      reference,
      value: value ?? this.floatValue(instruction, offset, size),
    };
  }

  /** The FPA keeps the high word of a double first in either byte order. */
  private floatValue(instruction: string, offset: number, size: number): string | undefined {
    if (!instruction.startsWith('LDF') || (size !== 4 && size !== 8) || this.code.options.comparable)
      return undefined;
    const highFirst = new DataView(new ArrayBuffer(size));
    for (let at = 0; at < size; at += 4) highFirst.setUint32(at, this.layout.word(offset + at));
    return floatText(highFirst, false);
  }

  private describeAddress(offset: number): Spelling {
    const { bytes } = this.code;
    if (this.layout.roles[offset] !== BYTE_ROLE.string) return { text: TARGET_PLACEHOLDER };
    const length = textLength(bytes, offset, PREVIEW_CHARACTERS + 1);
    return { text: shorten(bytesText(bytes.subarray(offset, offset + length)), PREVIEW_CHARACTERS) || '""' };
  }

  private spellWord(offset: number): Spelling {
    const value = this.layout.word(offset);
    const relocation = this.code.relocations.within(offset, 1);
    // The addend of an instruction is only some of its bits, and a word of data shows all of them.
    const addend = relocation?.patchesInstruction ? value | 0 : relocation?.addend;
    const referent = relocation && this.code.symbolMap.referent(relocation, addend);
    if (!relocation || !referent) return { text: hexNumber(value, 8) };
    const { constants, options } = this.code;
    return {
      ...this.spell(referent),
      value: options.comparable ? undefined : constants.valueOf(relocation, referent),
    };
  }

  /** How many bytes from `offset` on may share a line of text: up to the next label, with room for a terminator. */
  private roomForText(offset: number, end: number): number {
    const { labels } = this.code.symbolMap.inSection(this.code.index);
    const limit = Math.min(end, offset + CHARACTERS_PER_LINE + 4);
    let at = offset;
    while (at < limit && (at === offset || !labels.has(at)) && MAY_BE_TEXT.includes(this.layout.roles[at]!))
      at++;
    return at - offset;
  }

  /** A DCB of the text at `offset`, if there is any. */
  private textLine(offset: number, end: number): DecodedLine | undefined {
    const { bytes } = this.code;
    const role = this.layout.roles[offset];
    const room = this.roomForText(offset, end);
    const continuesFullLine =
      offset >= CHARACTERS_PER_LINE &&
      textLength(bytes, offset - CHARACTERS_PER_LINE, CHARACTERS_PER_LINE) === CHARACTERS_PER_LINE;
    let size = textLength(bytes, offset, Math.min(room, CHARACTERS_PER_LINE));
    const isKnownText = role === BYTE_ROLE.string || role === BYTE_ROLE.embeddedName;
    const isText = continuesFullLine || (size > 0 && (isKnownText || startsString(bytes, offset, 3)));
    if (!isText) return undefined;

    // The line also takes the terminator, and the zeros that fill the rest of its word.
    const isPastPadding = (at: number): boolean => at > offset && bytes[at - 1] === 0 && at % 4 === 0;
    while (size < room && bytes[offset + size] === 0 && !isPastPadding(offset + size)) size++;
    return size === 0
      ? undefined
      : { offset, size, text: `DCB ${bytesText(bytes.subarray(offset, offset + size))}` };
  }

  private startsOwnLine(offset: number): boolean {
    return startsInstruction(this.layout.roles[offset]) || this.layout.tableEntries.has(offset);
  }

  /** A DCD of one word, or a DCB of the bytes up to the next word or instruction. */
  private numberLine(offset: number, end: number): DecodedLine {
    let lineEnd = offset + 1;
    while (lineEnd % 4 !== 0 && lineEnd < end && !this.startsOwnLine(lineEnd)) lineEnd++;
    const size = lineEnd - offset;
    if (size < 4)
      return { offset, size, text: `DCB ${this.code.bytes.subarray(offset, lineEnd).join(', ')}` };
    const { text, reference } = this.spellWord(offset);
    return { offset, size, text: `DCD ${text}`, reference, word: hexDigits(this.layout.word(offset), 8) };
  }
}

export function armasmDisassembler(littleEndian: boolean): Disassembler {
  return {
    syntax: 'armasm',
    notation: ARMASM_NOTATION,
    labelPrefix: 'L',
    sectionHeading: (name) => `  AREA ${ARMASM_NOTATION.name(name)}, CODE`,
    labelLine: (name) => ARMASM_NOTATION.name(name),
    async embeddedNames({ bytes }, task) {
      const names = await findEmbeddedNames(bytes.read(0, bytes.size), littleEndian, task);
      return new Map(names.map(({ name, functionOffset }) => [functionOffset, name]));
    },
    async open(code, task) {
      const area = new ArmasmArea(code, await AreaLayout.of(code, task));
      return (start, end, partTask) =>
        decodeInOrder(start, end, partTask, (offset) => area.decode(offset, end));
    },
  };
}
