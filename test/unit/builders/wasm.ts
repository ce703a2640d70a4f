import { bytes, int, type Piece } from './bytes';

export function uleb(value: number): number[] {
  return value < 128 ? [value] : [128 | (value % 128), ...uleb(Math.floor(value / 128))];
}

export const sized = (piece: Piece) => bytes(uleb(bytes(piece).length), piece);
export const vector = (entries: Piece[]) => bytes(uleb(entries.length), entries);
export const section = (id: number, payload: Piece) => bytes([id], sized(payload));
export const customSection = (name: string, payload: Piece) => section(0, [sized(name), payload]);
export const wasmModule = (...sections: Piece[]) => bytes('\0asm', int(4, 1), sections);

/** Calls function 0, through a field that a relocation can patch. */
const BODY = sized([0, 0x10, 0x80, 0x80, 0x80, 0x80, 0, 0x0b]);
const CODE_SECTION = 3;

/**
 * An object whose functions are `defines`, with one data segment. Its relocations patch the code section; the
 * default one refers to the last symbol.
 */
export function wasm({
  defines = ['start'],
  uses = ['printf'],
  moreSymbols = [] as Piece[],
  moreParts = [] as Piece[],
  moreSections = [] as Piece[],
  relocations = undefined as Piece[] | undefined,
  wide = false,
  linkingVersion = 2,
} = {}) {
  const imported = (name: string, description: number[]) => bytes(sized('env'), sized(name), description);
  const symbols = [
    ...defines.map((name, index) => bytes([0, 0], uleb(uses.length + index), sized(name))),
    ...uses.map((_, index) => bytes([0, 0x10], uleb(index))),
    ...moreSymbols,
  ];
  const patches = relocations ?? (defines.length > 0 ? [[0, 4, ...uleb(symbols.length - 1)]] : []);
  return wasmModule(
    section(1, vector([[0x60, 1, 0x7f, 1, 0x7e]])),
    section(
      2,
      vector([
        imported('__linear_memory', [2, wide ? 4 : 0, 1]),
        ...uses.map((name) => imported(name, [0, 0])),
      ]),
    ),
    section(3, vector(defines.map(() => [0]))),
    section(10, vector(defines.map(() => BODY))),
    section(11, vector([[[0, wide ? 0x42 : 0x41, 0, 0x0b], sized('greeting')]])),
    customSection('linking', [
      [linkingVersion],
      section(8, vector(symbols)),
      section(5, vector([[sized('.rodata.text'), [0, 0]]])),
      moreParts,
    ]),
    customSection('reloc.CODE', [[CODE_SECTION], vector(patches)]),
    customSection(
      'producers',
      vector([[sized('processed-by'), vector([[sized('clang'), sized('19.1.0')]])]]),
    ),
    customSection(
      'target_features',
      vector([
        ['+', sized('sign-ext')],
        ['-', sized('atomics')],
      ]),
    ),
    moreSections,
  );
}
