import { bytes, integers } from './bytes';

const { u32 } = integers();

export interface Variable {
  name: string;
  type: string;
  mutable?: boolean;
  reference?: 'shared' | 'mutable';
  length?: number;
}

export interface RooModule {
  types?: { name: string; members?: Variable[]; size?: number }[];
  /** A number in place of the name is an operator token. */
  code?: { name: string | number; parameters?: Variable[]; symbol?: string }[];
}

const string = (text: string) => bytes([text.length + 1], `${text}\0`);

function variables(list: Variable[] = []) {
  const flags = ({ mutable, reference }: Variable) =>
    [mutable, reference, reference === 'mutable'].map((flag) => (flag ? 1 : 0));
  return bytes(
    [list.length],
    list.map((each) => bytes(string(each.name), string(each.type), flags(each), u32(each.length ?? 0))),
  );
}

export function roomod({ types = [], code = [] }: RooModule) {
  return bytes(
    '\x7fROO\0',
    u32(types.length, code.length),
    types.map(({ name, members, size = 4 }) => bytes(string(name), variables(members), u32(size))),
    code.map(({ name, parameters, symbol }) =>
      bytes(
        typeof name === 'string' ? bytes([0], string(name)) : bytes([1], u32(name)),
        variables(parameters),
        symbol ? string(symbol) : '',
      ),
    ),
  );
}
