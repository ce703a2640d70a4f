// Where the DWARF of ARM's Norcroft compilers says less than the standard asks for, or something else.
import { DW_AT } from './constants';
import type { Entry } from './entry';

/** The parameter through which a function stores a structure that it returns. It is not marked as artificial. */
export const RESULT_ADDRESS = '__struct_result';
/** The name of `this`, which is not marked as artificial either. */
export const THIS_PARAMETER = '___this';
/** A name such as "<Anon1_at_line_6>" stands for none. */
export const INVENTED_NAME = /^<Anon\d+_at_line_\d+>$/;

export const NORCROFT_NOTE =
  'The compiler records neither "..." nor the narrowed parameters of an old-style function, so such declarations are too short.';

export function isFromNorcroft({ root }: Entry): boolean {
  return root.string(DW_AT.producer)?.startsWith('Norcroft') === true;
}
