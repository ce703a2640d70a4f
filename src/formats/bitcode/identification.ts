const ABBREVIATION = { end: 0, enterBlock: 1, define: 2, none: 3, firstDefined: 4 };
const ENCODING = { fixed: 1, variable: 2, array: 3, char6: 4 };
const CHAR6 = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._';
const PRODUCER_RECORD = 1;
const MAX_OPERANDS = 1024;

/** Reads bit fields, lowest bit first. Past the end it gives zeros, which end every loop here. */
export class Bits {
  private position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  fixed(width: number): number {
    let value = 0;
    for (let bit = 0; bit < Math.min(width, 64); bit++, this.position++) {
      value += (((this.bytes[this.position >> 3] ?? 0) >> (this.position & 7)) & 1) * 2 ** bit;
    }
    return value;
  }

  variable(width: number): number {
    const more = 2 ** (width - 1);
    let value = 0;
    for (let scale = 1; ; scale *= more) {
      const part = this.fixed(width);
      value += (part % more) * scale;
      if (part < more) return value;
    }
  }
}

type Operand = (() => number) | 'array';

/** The producer string in the body of an identification block. */
export function readProducer(body: Uint8Array, idWidth: number): string | undefined {
  const bits = new Bits(body);
  const times = <T>(count: number, read: () => T): T[] =>
    Array.from({ length: Math.min(count, MAX_OPERANDS) }, read);
  const abbreviations: Operand[][] = [];

  function defineOperand(): Operand {
    if (bits.fixed(1)) {
      const literal = bits.variable(8);
      return () => literal;
    }
    const encoding = bits.fixed(3);
    if (encoding === ENCODING.array) return 'array';
    if (encoding === ENCODING.char6) return () => CHAR6.charCodeAt(bits.fixed(6));
    const width = bits.variable(5);
    return () => (encoding === ENCODING.variable ? bits.variable(width) : bits.fixed(width));
  }

  function readRecord(operands: Operand[]): number[] {
    const values: number[] = [];
    for (const [index, operand] of operands.entries()) {
      const element = operands[index + 1];
      if (operand !== 'array') values.push(operand());
      else return typeof element === 'function' ? [...values, ...times(bits.variable(6), element)] : values;
    }
    return values;
  }

  // The block holds two records, each after its abbreviation.
  for (let entries = 0; entries < 8; entries++) {
    const id = bits.fixed(idWidth);
    if (id === ABBREVIATION.end || id === ABBREVIATION.enterBlock) break;
    if (id === ABBREVIATION.define) {
      abbreviations.push(times(bits.variable(5), defineOperand));
      continue;
    }
    const [code, ...values] =
      id === ABBREVIATION.none
        ? [bits.variable(6), ...times(bits.variable(6), () => bits.variable(6))]
        : readRecord(abbreviations[id - ABBREVIATION.firstDefined] ?? []);
    if (code === PRODUCER_RECORD) return String.fromCharCode(...values);
  }
  return undefined;
}
