import { hasSignature } from '../../core/bytes/encodings';
import type { Names } from '../../core/decode/explain';
import type { Format } from '../../core/decode/format';
import { HEAD_BYTES, type Identity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';

const MACH_O_CPUS: Names = {
  7: 'x86',
  0x1000007: 'x86-64',
  12: 'ARM',
  0x100000c: 'AArch64',
  18: 'PowerPC',
  0x1000012: 'PowerPC 64',
};
const COFF_MACHINES: Names = {
  0x14c: 'x86',
  0x8664: 'x86-64',
  0x1c0: 'ARM',
  0x1c4: 'ARM',
  0xaa64: 'AArch64',
  0xa641: 'ARM64EC',
};

interface Found {
  id: string;
  title: string;
  machine: string;
  littleEndian: boolean;
}

function recognise(head: Uint8Array): Found | undefined {
  if (hasSignature(head, '\0asm'))
    return { id: 'wasm', title: 'WebAssembly module', machine: 'WebAssembly', littleEndian: true };
  if (head.length < 20) return undefined;
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  for (const littleEndian of [true, false]) {
    if (view.getUint32(0, littleEndian) >>> 1 !== 0xfeedface >>> 1) continue;
    const cpu = view.getUint32(4, littleEndian);
    return {
      id: 'macho',
      title: 'Mach-O object',
      machine: MACH_O_CPUS[cpu] ?? `CPU type ${cpu}`,
      littleEndian,
    };
  }
  const coff = (title: string, at: number): Found | undefined => {
    const machine = COFF_MACHINES[view.getUint16(at, true)];
    return machine ? { id: 'coff', title, machine, littleEndian: true } : undefined;
  };
  if (hasSignature(head, '\0\0\xff\xff'))
    return coff(view.getUint16(4) === 0 ? 'COFF import' : 'COFF object', 6);
  if (hasSignature(head, 'MZ') && head.length >= 64) {
    const at = view.getUint32(60, true);
    return at + 6 <= head.length && hasSignature(head, 'PE\0\0', at) ? coff('PE image', at + 4) : undefined;
  }
  // COFF has no magic, but an object has sections and no optional header.
  return view.getUint16(2) !== 0 && view.getUint16(16) === 0 ? coff('COFF object', 0) : undefined;
}

function identify(head: Uint8Array): Identity | undefined {
  const found = recognise(head);
  return found && { id: found.id, title: found.title, role: 'object', compiled: true };
}

function decode(file: InputFile): void {
  const { title, machine, littleEndian } = recognise(file.source.read(0, HEAD_BYTES))!;
  file.littleEndian = littleEndian;
  file.property('machine', 'Machine', machine);
  file.byteOrderProperty();
  file.addNode({
    label: title,
    about: 'Libscope names this format, but does not decode it.',
    region: 'content',
    offset: 0,
    size: file.size,
    value: machine,
  });
}

/** Object formats that are only named: Mach-O, COFF and WebAssembly. */
export const foreign: Format = { identify, faults: [], decode };
