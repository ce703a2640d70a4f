import type { Task } from '../../../core/base/task';
import type { Names } from '../../../core/decode/explain';
import { damage } from '../bit-reader';
import { recordText, type BitRecord } from '../blocks';
import { BLOCK, BLOCK_TYPES } from '../names';
import type { TextBudget } from './budget';
import { Operands, WIDEST_INTEGER } from './operands';
import { addressSpaceText, identifier, quoted, unknownMark } from './spelling';

const PLAIN_TYPES: Record<string, Type['kind']> = {
  VOID: 'void',
  LABEL: 'label',
  METADATA: 'metadata',
  TOKEN: 'token',
  X86_MMX: 'other',
  X86_AMX: 'other',
  ...Object.fromEntries(
    ['HALF', 'BFLOAT', 'FLOAT', 'DOUBLE', 'X86_FP80', 'FP128', 'PPC_FP128'].map((name) => [name, 'float']),
  ),
};
const RECORDS: Names = BLOCK_TYPES[BLOCK.types]!.records;

export interface Type {
  kind:
    | 'void'
    | 'label'
    | 'metadata'
    | 'token'
    | 'integer'
    | 'float'
    | 'pointer'
    | 'array'
    | 'vector'
    | 'struct'
    | 'function'
    | 'other';
  text: string;
  /** Elements, fields, what a typed pointer points at, or a function's result and then its parameters. */
  parts: Type[];
  /** Bits, elements or the address space. */
  count: number;
  /** A packed struct, a scalable vector or a function with further arguments. */
  flag?: boolean;
  /** Of a named struct. */
  definition?: string;
}

export function plainType(kind: Type['kind'], text: string, count = 0): Type {
  return { kind, text, parts: [], count };
}

export const VOID = plainType('void', 'void');
export const TOKEN = plainType('token', 'token');
export const BOOLEAN = plainType('integer', 'i1', 1);

/** The element of a vector, and any other type itself. */
export function scalarOf(type: Type): Type {
  return type.kind === 'vector' ? type.parts[0]! : type;
}

export function vectorOf(element: Type, { count, flag }: Pick<Type, 'count' | 'flag'>): Type {
  return {
    kind: 'vector',
    text: `<${flag ? 'vscale x ' : ''}${count} x ${element.text}>`,
    parts: [element],
    count,
    flag,
  };
}

export function braced(fields: string, isPacked: boolean | undefined): string {
  const text = fields === '' ? '{}' : `{ ${fields} }`;
  return isPacked ? `<${text}>` : text;
}

/** The types of a module, by their number. */
export class Types {
  /** The structs without a name, in the order of their records. */
  readonly unnamed: Type[] = [];
  private readonly all: Type[] = [];
  private hasTypedPointers: boolean;

  constructor(
    private readonly budget: TextBudget,
    version: number,
  ) {
    this.hasTypedPointers = version < 15;
  }

  get named(): Type[] {
    return this.all.filter(({ definition }) => definition !== undefined);
  }

  next(operands: Operands): Type {
    return this.at(operands.next(), operands.record);
  }

  at(id: number, { offset }: BitRecord): Type {
    const type = this.all[id];
    if (!type) throw damage(offset, `a use of the missing type ${id}`);
    return type;
  }

  pointerTo(pointee: Type, space: number): Type {
    return this.pointer(this.hasTypedPointers ? pointee : undefined, space);
  }

  structOf(parts: Type[], flag = false): Type {
    return { kind: 'struct', text: braced(this.listOf(parts), flag), parts, count: 0, flag };
  }

  /** Only a named struct can be used before its record, so those are made first. */
  async declare(
    records: BitRecord[],
    task: Task,
    structNumbers: number[] = [],
  ): Promise<[BitRecord, name: string][]> {
    let name = '';
    const defining: [BitRecord, string][] = [];
    await task.each(records.length, (index) => {
      const record = records[index]!;
      const kind = RECORDS[record.code];
      if (kind === 'STRUCT_NAME') name = recordText(record);
      if (kind === 'STRUCT_NAME' || kind === 'NUMENTRY') return;
      if (kind === 'STRUCT_NAMED' || kind === 'OPAQUE') {
        const text = `%${name ? identifier(name) : (structNumbers[this.unnamed.length] ?? this.unnamed.length)}`;
        const type = (this.all[defining.length] = { ...plainType('struct', text), definition: 'opaque' });
        if (!name) this.unnamed.push(type);
      }
      defining.push([record, name]);
      name = '';
    });
    return defining;
  }

  define(id: number, record: BitRecord, name: string): void {
    const kind = RECORDS[record.code] ?? '';
    const operands = new Operands(record);
    const named = this.all[id];
    if (!named) this.all[id] = this.read(kind, operands, name);
    else if (kind === 'STRUCT_NAMED') {
      const { text, parts, flag } = this.read('STRUCT_ANON', operands, name);
      Object.assign(named, { definition: text, parts, flag });
    }
  }

  private pointer(pointee: Type | undefined, space: number): Type {
    const text = pointee ? `${pointee.text}${addressSpaceText(space)}*` : `ptr${addressSpaceText(space)}`;
    return { kind: 'pointer', text, parts: pointee ? [pointee] : [], count: space };
  }

  private listOf(types: Type[]): string {
    return this.budget.list(types.map(({ text }) => text));
  }

  private read(kind: string, operands: Operands, name: string): Type {
    const type = (): Type => this.next(operands);
    switch (kind) {
      case 'INTEGER': {
        const width = operands.next();
        if (width < 1 || width > WIDEST_INTEGER) throw operands.damage(`an integer of ${width} bits`);
        return plainType('integer', `i${width}`, width);
      }
      case 'POINTER':
      case 'OPAQUE_POINTER':
        this.hasTypedPointers = kind === 'POINTER';
        return this.pointer(this.hasTypedPointers ? type() : undefined, operands.optional());
      case 'ARRAY': {
        const [count, element] = [operands.exact(), type()];
        return {
          kind: 'array',
          text: `[${count} x ${element.text}]`,
          parts: [element],
          count: Number(count),
        };
      }
      case 'VECTOR': {
        const count = operands.next();
        return vectorOf(type(), { count, flag: operands.optional() !== 0 });
      }
      case 'STRUCT_ANON': {
        const isPacked = operands.next() !== 0;
        return this.structOf(operands.rest(type), isPacked);
      }
      case 'FUNCTION': {
        const [flag, result, parameters] = [operands.next() !== 0, type(), operands.rest(type)];
        const text = `${result.text} (${this.listOf(flag ? [...parameters, plainType('other', '...')] : parameters)})`;
        return { kind: 'function', text, parts: [result, ...parameters], count: 0, flag };
      }
      case 'TARGET_TYPE': {
        const types = operands.list(operands.next(), () => type().text);
        const numbers = operands.rest(() => String(operands.next()));
        return plainType('other', `target(${this.budget.list([quoted(name), ...types, ...numbers])})`);
      }
      default:
        return PLAIN_TYPES[kind]
          ? plainType(PLAIN_TYPES[kind], kind.toLowerCase())
          : plainType('other', unknownMark('type', operands.record.code));
    }
  }
}
