// What the two readers of definitions give, and how a definition is reduced to something that does not depend on where
// it lies.
import { isUtf8, latin1, utf8 } from '../../bytes/encodings';
import { textLiteral } from '../../decode/constant-text';

/** The names that compilers make up for constants, and that change with their value or their number. */
const CONSTANT_NAME = /^(\?\?_C@|__(real|xmm|ymm)@|_?(anon\.|alloc_[\da-f]{32}|__unnamed_|vtable\.))/;
const CONSTANT_NAME_IN_CODE = /\?\?_C@\S+|\b_?(__(real|xmm|ymm)@|anon\.|alloc_[\da-f]{32}|__unnamed_)[\w.]*/g;
const LOCAL_CONSTANT_NAME = /^[.$]|\.\d+$|^$/;

/** A nameless string or constant that a definition refers to. */
export interface Constant {
  /** It is equal for equal constants. */
  key: string;
  /** The value, if it is a string. */
  text?: string;
  /** The value for people, if it is no string. */
  shown?: string;
}

export interface DefinitionContent {
  /** The instructions or the initial value, without any address. */
  body: string;
  /** In order of use, with those that the constants refer to in turn. */
  constants: Constant[];
  /** A variable's value for people. */
  value?: string;
}

/** A function or a variable of one object. */
export interface ObjectDefinition {
  kind: 'function' | 'variable';
  /** The name as the file stores it. */
  symbol: string;
  /** Whether "Show Code" can display it. */
  hasCode: boolean;
  /**
   * Equal keys prove that two definitions are equal, without the cost of `content`. Unequal ones prove nothing, since
   * an address in the code may have changed.
   */
  quickKey?: () => string;
  content(): Promise<DefinitionContent>;
}

/** The value of each constant is compared, so its name in the code says nothing more. */
export function withoutConstantNames(code: string): string {
  return code.replace(CONSTANT_NAME_IN_CODE, '');
}

export function isConstantName(name: string, isLocal: boolean): boolean {
  return CONSTANT_NAME.test(name) || (isLocal && LOCAL_CONSTANT_NAME.test(name));
}

/** Reads bytes as text if they look like it. Where they are known to be a string, they may be Latin-1 too. */
export function textOf(bytes: Uint8Array, isKnownString: boolean): string | undefined {
  if (isKnownString) return isUtf8(bytes) ? utf8(bytes) : latin1(bytes);
  return bytes.length > 0 && !bytes.includes(0) && textLiteral(bytes) !== undefined ? utf8(bytes) : undefined;
}

/** A digest of 64 bits. It is no defence against a forged collision, but it spares keeping every function's text. */
export function fingerprint(text: string): string {
  let low = 0x811c9dc5;
  let high = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    low = Math.imul(low ^ unit, 0x01000193);
    high = Math.imul(high ^ unit, 0x5bd1e995);
    high ^= high >>> 15;
  }
  return `${low >>> 0}:${high >>> 0}`;
}
