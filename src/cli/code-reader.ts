// The command line's reader of code, which loads the disassembler's binary only when some code needs it.
import { CodeReader } from '../core/code/reader';
import { decoder } from '../formats';

export const codeReader = new CodeReader(
  decoder,
  async () => (await import('./capstone-binary')).capstoneBinary,
);
