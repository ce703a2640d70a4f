import createCapstone, { type CapstoneModule } from '@alexaltea/capstone-js';
import { latin1 } from '../bytes/encodings';

const LONGEST_INSTRUCTION = 16;
/** The offsets in `cs_insn`, for which the package's version is pinned. */
const INSTRUCTION = { size: 16, mnemonic: 42, operands: 74 };
/** The offsets in our own block of memory. */
const SCRATCH = { address: 0, codePointer: 8, codeSize: 12, handle: 16, code: 24 };

export interface CapstoneInstruction {
  size: number;
  mnemonic: string;
  operands: string;
}

/** Decodes the instruction at `offset`, which is also its address. Undefined where there is none. */
export type CapstoneDecoder = (
  bytes: Uint8Array,
  offset: number,
  end: number,
) => CapstoneInstruction | undefined;

/** Capstone through its C interface, since the package's own makes large objects for every instruction. */
export class Capstone {
  private readonly decoders = new Map<string, CapstoneDecoder>();
  private readonly scratch: number;
  private heap = new Uint8Array(0);
  private view = new DataView(this.heap.buffer);

  private constructor(
    private readonly module: CapstoneModule,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.scratch = module._malloc(SCRATCH.code + LONGEST_INSTRUCTION);
  }

  static async load(binary: Uint8Array): Promise<Capstone> {
    const compiled = await WebAssembly.compile(binary as Uint8Array<ArrayBuffer>);
    let memory: WebAssembly.Memory | undefined;
    const module = await new Promise<CapstoneModule>((resolve, reject) => {
      function instantiateWasm(
        imports: WebAssembly.Imports,
        receive: (instance: WebAssembly.Instance) => void,
      ): void {
        WebAssembly.instantiate(compiled, imports).then((instance) => {
          memory = Object.values(instance.exports).find((each) => each instanceof WebAssembly.Memory);
          receive(instance);
        }, reject);
      }
      // It prints when it meets what it cannot decode.
      createCapstone({ instantiateWasm, print: () => undefined, printErr: () => undefined }).then(
        resolve,
        reject,
      );
    });
    return new Capstone(module, memory!);
  }

  decoder(architecture: number, mode: number): CapstoneDecoder {
    const key = `${architecture}/${mode}`;
    if (!this.decoders.has(key)) this.decoders.set(key, this.createDecoder(architecture, mode));
    return this.decoders.get(key)!;
  }

  /** Memory that grows gets a new buffer, and the old one is emptied. */
  private refresh(): void {
    if (this.heap.length > 0) return;
    this.heap = new Uint8Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
  }

  private textAt(start: number): string {
    return latin1(this.heap, start, this.heap.indexOf(0, start));
  }

  private createDecoder(architecture: number, mode: number): CapstoneDecoder {
    const { module, scratch } = this;
    if (module._cs_open(architecture, mode, scratch + SCRATCH.handle) !== 0)
      throw new Error(`Capstone refuses the mode ${mode}.`);
    this.refresh();
    const handle = this.view.getUint32(scratch + SCRATCH.handle, true);
    const instruction = module._cs_malloc(handle);
    return (bytes, offset, end) => {
      this.refresh();
      const { heap, view } = this;
      const length = Math.min(LONGEST_INSTRUCTION, end - offset);
      for (let index = 0; index < length; index++)
        heap[scratch + SCRATCH.code + index] = bytes[offset + index]!;
      view.setUint32(scratch + SCRATCH.address, offset, true);
      view.setUint32(scratch + SCRATCH.address + 4, 0, true);
      view.setUint32(scratch + SCRATCH.codePointer, scratch + SCRATCH.code, true);
      view.setUint32(scratch + SCRATCH.codeSize, length, true);
      try {
        if (
          !module._cs_disasm_iter(
            handle,
            scratch + SCRATCH.codePointer,
            scratch + SCRATCH.codeSize,
            scratch + SCRATCH.address,
            instruction,
          )
        )
          return undefined;
      } catch (failure) {
        if (failure instanceof WebAssembly.RuntimeError) return undefined;
        throw failure;
      }
      this.refresh();
      const size = this.view.getUint16(instruction + INSTRUCTION.size, true);
      if (size === 0 || size > length) return undefined;
      return {
        size,
        mnemonic: this.textAt(instruction + INSTRUCTION.mnemonic),
        operands: this.textAt(instruction + INSTRUCTION.operands),
      };
    };
  }
}
