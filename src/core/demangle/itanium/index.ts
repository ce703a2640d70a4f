// Demangles C++ names as in section 5.1 of the Itanium C++ ABI:
// https://itanium-cxx-abi.github.io/cxx-abi/abi.html#mangling
//
// This is a recursive-descent parser whose functions are named after the ABI's productions, which comments write as
// <nested-name>. reader.ts holds the parser's state. encodings.ts, names.ts, substitutions.ts, templates.ts, types.ts,
// expressions.ts and literals.ts each parse a part of the grammar, and operators.ts lists the operators. There is no
// syntax tree: each production returns a `Term` of printing.ts, which is text or a function that makes text later.

import { readEncoding } from './encodings';
import { readExpression } from './expressions';
import { readExprPrimary } from './literals';
import { readName } from './names';
import { CANNOT_DEMANGLE, print } from './printing';
import { ItaniumReader, type RecursiveProductions } from './reader';
import { readType } from './types';

const PRODUCTIONS: RecursiveProductions = {
  encoding: readEncoding,
  name: readName,
  type: readType,
  expression: readExpression,
  exprPrimary: readExprPrimary,
};

/** Outside every template, a <template-param> has no argument to refer to. */
function rejectTemplateParam(): never {
  throw CANNOT_DEMANGLE;
}

/** Appends what follows the <encoding>. Returns undefined if that is no known kind of suffix. */
function withVendorSuffix(text: string, suffix: string): string | undefined {
  // "@" starts an ELF symbol version.
  if (suffix === '' || suffix.startsWith('@')) return text + suffix;
  // "." names a clone that the compiler made of the function, such as ".cold".
  if (suffix.startsWith('.')) return `${text} (${suffix})`;
  return undefined;
}

/** Demangles a <mangled-name>, spelling it as `llvm-cxxfilt` does. Returns undefined if any part is not understood. */
export function demangleItanium(name: string): string | undefined {
  const reader = new ItaniumReader(name, PRODUCTIONS);
  try {
    reader.expect('_Z');
    const { text } = print(reader.encoding(), {
      argumentFor: rejectTemplateParam,
      budget: reader.budget,
    });
    return withVendorSuffix(text, name.slice(reader.position));
  } catch (failure) {
    // Printing follows substitutions, so it can overflow the stack although the depth of parsing is limited.
    if (failure === CANNOT_DEMANGLE || failure instanceof RangeError) return undefined;
    throw failure;
  }
}
