import { bitcode, block, names, TYPE, type Entry } from './bitcode';
import { slib } from './slib';

const SOURCE = `##: Tide tables for small boats. :##

public const i32 SPRING_RANGE = 480

##: The water at one moment. :##
public struct Reading:
    i32 minute
    i32 height

public error TideError:
    NoData()
    TooShallow(i32)

##: The height of the water, in centimetres. :##
public fn height_at(peek Reading low, peek Reading high, i32 minute) i32 | TideError:
    if (high.minute == low.minute):
        return Result.Err(TideError.NoData())
    let i32 rise = (high.height - low.height) * (minute - low.minute)
    return Result.Ok(low.height + rise / (high.minute - low.minute))

##: Whether a boat of this draught floats. :##
public fn can_sail(i32 height, i32 draught) bool:
    return height > draught
`;

const [READING, RESULT, HEIGHT_AT, CAN_SAIL] = [0, 1, 2, 3].map((index) => TYPE.next + index);
const TYPES: Entry[] = [
  [19, 'Reading'],
  [20, 0, TYPE.i32, TYPE.i32],
  [18, 0, TYPE.i32, TYPE.i32],
  [21, 0, RESULT, TYPE.ptr, TYPE.ptr, TYPE.i32],
  [21, 0, TYPE.i1, TYPE.i32, TYPE.i32],
];

/** A function's records, from steps that name their operands. A step that gives a value starts with its name. */
function compiled(
  known: string[],
  blocks: string[],
  steps: (string | number)[][],
  constants: Entry[] = [],
): Entry[] {
  const values = ['', '', ...known];
  const records = steps.map((step) => {
    const [result, ...fields] = typeof step[0] === 'string' ? step : [undefined, ...step];
    const record = fields.map((field) =>
      typeof field === 'string' ? values.length - values.indexOf(field) : field,
    );
    if (result) values.push(String(result));
    return record as Entry;
  });
  const named = Object.fromEntries([...values.entries()].filter(([, name]) => /^[a-z]/.test(name)));
  return [[1, blocks.length], block(11, constants), ...records, names(named, { ...blocks })];
}

/** The source above, as a compiler might translate it. A result is a tag, 1 for an error, and a payload. */
export function exampleCode(canSailName = 'can_sail') {
  const [BINOP, BR, RET, LOAD, EXTRACT, INSERT, COMPARE] = [2, 11, 10, 20, 26, 27, 28];
  const [ADD, SUB, MUL, DIV] = [0, 1, 2, 4];
  const reading = (name: string) => [
    [`${name}.reading`, LOAD, name, READING, 3, 0],
    [`${name}.minute`, EXTRACT, `${name}.reading`, 0],
    [`${name}.height`, EXTRACT, `${name}.reading`, 1],
  ];
  const heightAt = compiled(
    ['low', 'high', 'minute', '0', '1', '{0, 0}', '{1, 0}'],
    ['entry', 'no_data', 'between'],
    [
      ...reading('low'),
      ...reading('high'),
      ['same', COMPARE, 'high.minute', 'low.minute', 32],
      [BR, 1, 2, 'same'],
      [RET, '{1, 0}'],
      ['range', BINOP, 'high.height', 'low.height', SUB],
      ['elapsed', BINOP, 'minute', 'low.minute', SUB],
      ['rise', BINOP, 'range', 'elapsed', MUL],
      ['span', BINOP, 'high.minute', 'low.minute', SUB],
      ['gain', BINOP, 'rise', 'span', DIV],
      ['height', BINOP, 'low.height', 'gain', ADD],
      ['ok', INSERT, '{0, 0}', 'height', 1],
      [RET, 'ok'],
    ],
    [[2], [4, 2], [1, RESULT], [2], [7, 6, 5]],
  );
  const canSail = compiled(
    ['height', 'draught'],
    ['entry'],
    [
      ['floats', COMPARE, 'height', 'draught', 38],
      [RET, 'floats'],
    ],
  );
  const globals = [
    { name: 'tides$height_at', type: HEIGHT_AT, body: heightAt },
    { name: `tides$${canSailName}`, type: CAN_SAIL, body: canSail },
  ];
  return bitcode({ types: TYPES, globals });
}

/** The library behind "Open Example Library". The options make a later version of it, with a renamed function. */
export function exampleLibrary({ version = '1.2.3', canSailName = 'can_sail' } = {}) {
  const unit = 'tides';
  const typed = (type: string, name: string) => ({ name, type });
  const heightDoc = {
    summary: 'The height of the water, in centimetres.',
    params: { minute: 'Minutes since midnight.' },
    errors: 'TideError.NoData if both readings are of one moment.',
  };
  const metadata = {
    library_name: unit,
    library_version: version,
    kind: 'hybrid',
    units: [unit],
    compiler_version: '0.15.0',
    public_functions: [
      {
        name: 'height_at',
        unit,
        params: [typed('peek Reading', 'low'), typed('peek Reading', 'high'), typed('i32', 'minute')],
        return_type: 'i32',
        has_channel: true,
        error_type: 'TideError',
        doc: heightDoc,
      },
      {
        name: canSailName,
        unit,
        params: [typed('i32', 'height'), typed('i32', 'draught')],
        return_type: 'bool',
        has_channel: false,
        doc: { summary: 'Whether a boat of this draught floats.' },
      },
    ],
    public_constants: [{ ...typed('i32', 'SPRING_RANGE'), unit }],
    structs: [
      {
        name: 'Reading',
        unit,
        fields: [typed('i32', 'minute'), typed('i32', 'height')],
        doc: { summary: 'The water at one moment.' },
      },
    ],
    enums: [
      {
        name: 'TideError',
        unit,
        is_error: true,
        variants: [
          { name: 'NoData', has_data: false },
          { name: 'TooShallow', has_data: true, data_types: ['i32'] },
        ],
      },
    ],
    dependencies: [{ path: 'math', kind: 'stdlib' }],
  };
  const units = { [unit]: SOURCE.replace('can_sail', canSailName) };
  return slib({ version: 5, metadata, units, code: exampleCode(canSailName) });
}
