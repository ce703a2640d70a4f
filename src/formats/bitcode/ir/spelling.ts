import { hexDigits } from '../../../core/base/text';

/** Opens every mark for what Libscope does not know. Real text has it only inside quotes. */
export const UNKNOWN_MARK = '<unknown ';

export function unknownMark(what: string, code: number | bigint): string {
  return `${UNKNOWN_MARK}${what} ${code}>`;
}

/** The name of a code, or a mark. */
export function nameIn(names: Readonly<Record<number, string>>, code: number, what: string): string {
  return names[code] ?? unknownMark(what, code);
}

/** `text` has one character for each byte. */
export function quoted(text: string): string {
  const escape = (character: string): string =>
    character === '\\' ? '\\\\' : `\\${hexDigits(character.charCodeAt(0), 2)}`;
  return `"${text.replace(/[^ !#-[\]-~]/g, escape)}"`;
}

/** Without its "%" or "@". */
export function identifier(name: string): string {
  return /^[A-Za-z._-][\w.-]*$/.test(name) ? name : quoted(name);
}

export function unquoted(spelled: string): string {
  return spelled
    .replace(/^"|"$/g, '')
    .replace(/\\(\\|[\dA-F]{2})/g, (_, code: string) =>
      code === '\\' ? code : String.fromCharCode(parseInt(code, 16)),
    );
}

/** The words for the set bits of `flags`, from the lowest on, each after a space. */
export function flagWords(flags: number, words: readonly string[]): string {
  let text = '';
  for (let bit = 0; flags !== 0 && bit < words.length; bit++)
    if ((flags >> bit) & 1) text += ` ${words[bit]}`;
  return flags < 2 ** words.length ? text : `${text} ${unknownMark('flags', flags)}`;
}

export function alignmentText(exponentPlusOne: number): string {
  if (exponentPlusOne > 33) return ` ${unknownMark('alignment', exponentPlusOne)}`;
  return exponentPlusOne === 0 ? '' : ` align ${2 ** (exponentPlusOne - 1)}`;
}

export function addressSpaceText(space: number): string {
  return space === 0 ? '' : ` addrspace(${space})`;
}
