import { damage } from '../bit-reader';
import type { BitRecord } from '../blocks';
import { plainType, type Type, type Types } from './types';

const SET_TYPE = 1;
const FIRST_TYPE = plainType('integer', 'i32', 32);

export interface Value {
  type: Type;
  /** How an operand spells it. A constant gets it when it is first used, and a local once its function is read. */
  text?: string;
  constant?: BitRecord;
  uses?: { values: Value[]; types: Type[] };
}

/** The values of a module or, numbered after those, of one function. */
export class Values {
  readonly own: Value[] = [];
  readonly first: number;

  constructor(private readonly outer?: Values) {
    this.first = outer?.length ?? 0;
  }

  get length(): number {
    return this.first + this.own.length;
  }

  find(id: number): Value | undefined {
    return id < this.first ? this.outer?.find(id) : this.own[id - this.first];
  }

  at(id: number, { offset }: BitRecord): Value {
    const value = this.find(id);
    if (!value) throw damage(offset, `a use of the missing value ${id}`);
    return value;
  }

  /** Gives a function that takes the records of one block of constants. */
  constantReader(types: Types): (record: BitRecord) => void {
    let type = FIRST_TYPE;
    return (record) => {
      if (record.code === SET_TYPE) type = types.at(record.operands[0] ?? -1, record);
      else this.own.push({ type, text: undefined, constant: record });
    };
  }
}
