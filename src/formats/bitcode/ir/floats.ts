import { hexDigits } from '../../../core/base/text';
import { unknownMark } from './spelling';

const view = new DataView(new ArrayBuffer(8));

/** Six digits, if they give the number back; else its bits. */
function doubleText(bits: bigint): string {
  view.setBigUint64(0, bits);
  const value = view.getFloat64(0);
  const [digits, exponent] = Math.abs(value).toExponential(5).split('e');
  if (exponent === undefined || Number(`${digits}e${exponent}`) !== Math.abs(value))
    return `0x${hexDigits(bits, 1)}`;
  return `${bits >> 63n ? '-' : ''}${digits}0e${exponent[0]}${exponent.slice(1).padStart(2, '0')}`;
}

/** By the bits, since a conversion may alter a NaN. */
function widened(bits: number): bigint {
  view.setUint32(0, bits);
  const value = view.getFloat32(0);
  if (Number.isNaN(value))
    return (BigInt(bits >>> 31) << 63n) | (0x7ffn << 52n) | (BigInt(bits & 0x7fffff) << 29n);
  view.setFloat64(0, value);
  return view.getBigUint64(0);
}

/** `first` and `second` are the operands of the record. */
export function floatText(type: string, first: bigint, second = 0n): string {
  switch (type) {
    case 'float':
      return doubleText(widened(Number(BigInt.asUintN(32, first))));
    case 'double':
      return doubleText(first);
    case 'half':
    case 'bfloat':
      return `0x${type === 'half' ? 'H' : 'R'}${hexDigits(first, 4)}`;
    case 'x86_fp80':
      return `0xK${hexDigits(first, 16)}${hexDigits(BigInt.asUintN(16, second), 4)}`;
    case 'fp128':
    case 'ppc_fp128':
      return `0x${type === 'fp128' ? 'L' : 'M'}${hexDigits(first, 16)}${hexDigits(second, 16)}`;
    default:
      return unknownMark('float', first);
  }
}
