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

/** The library behind "Open Example Library". Its bitcode is a well-formed shell without code. */
export function exampleLibrary() {
  const unit = 'tides';
  const typed = (type: string, name: string) => ({ name, type });
  const heightDoc = {
    summary: 'The height of the water, in centimetres.',
    params: { minute: 'Minutes since midnight.' },
    errors: 'TideError.NoData if both readings are of one moment.',
  };
  const metadata = {
    library_name: unit,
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
        name: 'can_sail',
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
  return slib({ version: 5, metadata, units: { [unit]: SOURCE } });
}
