// Builds the demangled text. Most of it is made while the name is parsed. Text that contains a <template-param> is
// deferred, because a substitution can repeat it in another template, where the parameter has another argument.

import { limits } from '../../model/limits';

/** Thrown for a name that is malformed or would expand to too much. One instance spares the cost of stack traces. */
export const CANNOT_DEMANGLE = new Error('The name cannot be demangled');

/**
 * A name, type or expression as text, with what the terms around it need to know about it. Every term has every field,
 * because the engine reads objects of one layout several times faster than a mixture.
 */
export interface PrintedTerm {
  /** For a type, only the part that goes before a declared name: "int" of "int x[3]". */
  text: string;
  /** The part of a type that goes after a declared name, such as "[3]" or "(int)". */
  suffix: string;
  /** Set for array and function types, since a pointer to either needs parentheses. */
  shape: 'array' | 'function' | undefined;
  /** Set for a reference type, so that a reference to it can collapse. */
  reference: { sigil: '&' | '&&'; referent: PrintedTerm } | undefined;
  /** Set for an expression with an operator. A greater number binds more loosely. */
  precedence: number | undefined;
  /** The name of a class without its scope and template arguments, which is also the name of its constructors. */
  baseName: string | undefined;
  /** Set for a pack of template arguments. */
  packElements: PrintedTerm[] | undefined;
}

/** A term with nothing but its text, or a type whose text goes around a declared name. */
export function textTerm(text: string, suffix = '', shape?: PrintedTerm['shape']): PrintedTerm {
  return {
    text,
    suffix,
    shape,
    reference: undefined,
    precedence: undefined,
    baseName: undefined,
    packElements: undefined,
  };
}

export function nameTerm(text: string, baseName: string | undefined): PrintedTerm {
  const term = textTerm(text);
  term.baseName = baseName;
  return term;
}

function packTerm(elements: PrintedTerm[]): PrintedTerm {
  const term = textTerm(joinWithCommas(elements));
  term.packElements = elements;
  return term;
}

export const NO_TEXT = textTerm('');

/** The work that may still be spent on one name. */
export interface StepBudget {
  steps: number;
}

/** Says what template parameters stand for at the place where a term is printed. */
export interface TemplateScope {
  argumentFor: (level: number, index: number) => PrintedTerm;
  /** All the scopes of one name share one budget. */
  budget: StepBudget;
  /** Set inside a pack expansion. */
  expansion?: PackExpansionState;
}

interface PackExpansionState {
  /** The element of the packs that is being printed. */
  index: number;
  /** The length of the packs, which is unknown until the pattern has referred to one. */
  length?: number;
}

/** The result of parsing a production: its text or, if it contains a <template-param>, a function that prints it. */
export type Term = PrintedTerm | ((scope: TemplateScope) => PrintedTerm);

export function print(term: Term, scope: TemplateScope): PrintedTerm {
  if (typeof term !== 'function') return term;
  if (--scope.budget.steps < 0) throw CANNOT_DEMANGLE;
  return term(scope);
}

/** Prints a term in which template parameters are shown by name instead of being replaced by their arguments. */
export function printWithParamNames(
  term: Term,
  nameOf: (level: number, index: number) => string,
  budget: StepBudget,
): PrintedTerm {
  return print(term, { budget, argumentFor: (level, index) => textTerm(nameOf(level, index)) });
}

/** Refuses text past the limit, since substitutions let a short name expand to terabytes. */
function withinLengthLimit(printed: PrintedTerm): PrintedTerm {
  if (printed.text.length + printed.suffix.length > limits.textBytes) throw CANNOT_DEMANGLE;
  return printed;
}

function isPrinted(term: Term): term is PrintedTerm {
  return typeof term !== 'function';
}

function termOf(result: PrintedTerm | string): PrintedTerm {
  return withinLengthLimit(typeof result === 'string' ? textTerm(result) : result);
}

/** Makes one term of several. `build` gets them printed, and runs at once unless one of them is deferred. */
export function combine<const T extends readonly Term[]>(
  terms: T,
  build: (parts: { [K in keyof T]: PrintedTerm }) => PrintedTerm | string,
): Term {
  type Parts = { [K in keyof T]: PrintedTerm };
  if (terms.every(isPrinted)) return termOf(build(terms as Parts));
  return (scope) => termOf(build(terms.map((term) => print(term, scope)) as Parts));
}

/** Like `combine`, for the commonest productions, which would spend most of their time on its arrays and closures. */
export function combineTwo(
  first: Term,
  second: Term,
  build: (first: PrintedTerm, second: PrintedTerm) => PrintedTerm,
): Term {
  if (isPrinted(first) && isPrinted(second)) return withinLengthLimit(build(first, second));
  return (scope) => withinLengthLimit(build(print(first, scope), print(second, scope)));
}

/** Like `combineTwo`, for a type and the sigil or qualifiers that modify it. */
export function modify<Modifier>(
  type: Term,
  modifier: Modifier,
  build: (type: PrintedTerm, modifier: Modifier) => PrintedTerm,
): Term {
  if (isPrinted(type)) return withinLengthLimit(build(type, modifier));
  return (scope) => withinLengthLimit(build(print(type, scope), modifier));
}

export function fullText({ text, suffix }: PrintedTerm): string {
  return suffix === '' ? text : text + suffix;
}

/** A tag for template literals, which makes a term of fixed text and the full text of other terms. */
export function spell(literals: TemplateStringsArray, ...terms: (Term | string)[]): Term {
  return combine(
    terms.map((term) => (typeof term === 'string' ? textTerm(term) : term)),
    (parts) => parts.reduce((text, part, index) => text + fullText(part) + literals[index + 1], literals[0]!),
  );
}

export function concatenate(terms: Term[]): Term {
  return combine(terms, (parts) => parts.map(fullText).join(''));
}

/** Skips parts without text, so that an empty pack leaves no stray comma. */
export function joinWithCommas(
  parts: readonly PrintedTerm[],
  textOf: (part: PrintedTerm) => string = fullText,
): string {
  let joined = '';
  for (const part of parts) {
    const text = textOf(part);
    if (text !== '') joined = joined === '' ? text : `${joined}, ${text}`;
  }
  return joined;
}

export function commaList(terms: Term[]): Term {
  return terms.every(isPrinted) ? termOf(joinWithCommas(terms)) : combine(terms, joinWithCommas);
}

export function argumentPack(terms: Term[]): Term {
  return combine(terms, packTerm);
}

/** Repeats `pattern` for each element of the packs that it refers to. Without a known pack, it prints "pattern...". */
export function packExpansion(pattern: Term): Term {
  if (typeof pattern !== 'function') return spell`${pattern}...`;
  return (outerScope) => {
    const expansion: PackExpansionState = { index: 0 };
    const scope = { argumentFor: outerScope.argumentFor, budget: outerScope.budget, expansion };
    // Printing the first element is what finds the length.
    const packElements = [print(pattern, scope)];
    if (expansion.length === undefined) return textTerm(`${fullText(packElements[0]!)}...`);
    while (++expansion.index < expansion.length) packElements.push(print(pattern, scope));
    // An empty pack has no first element after all.
    packElements.length = expansion.length;
    return withinLengthLimit(packTerm(packElements));
  };
}

/** A term that prints as the parameter's argument. Inside a pack expansion, a pack prints as its current element. */
export function templateParam(level: number, index: number): Term {
  return (scope) => {
    const argument = scope.argumentFor(level, index);
    const { packElements } = argument;
    if (!packElements || !scope.expansion) return argument;
    scope.expansion.length ??= packElements.length;
    return packElements[scope.expansion.index] ?? NO_TEXT;
  };
}

/** `sigil` is "*", "&", "&&" or "Class::*". */
export function pointerTo(pointee: PrintedTerm, sigil: string): PrintedTerm {
  const { text, suffix, shape } = pointee;
  if (!shape) return textTerm(text + sigil, suffix);
  return textTerm(`${text}${shape === 'array' ? ' ' : ''}(${sigil}`, `)${suffix}`);
}

/** A reference to a reference collapses, and the result is an rvalue reference only if both are. */
export function referenceTo(referent: PrintedTerm, sigil: '&' | '&&'): PrintedTerm {
  const inner = referent.reference;
  if (inner) return referenceTo(inner.referent, sigil === '&' ? sigil : inner.sigil);
  const term = pointerTo(referent, sigil);
  term.reference = { sigil, referent };
  return term;
}

/** A template argument may be a reference, a function or already qualified. Qualifiers then have no effect. */
export function cvQualified(type: PrintedTerm, qualifiers: string): PrintedTerm {
  if (type.reference || type.shape === 'function' || type.text.endsWith(qualifiers)) return type;
  return textTerm(type.text + qualifiers, type.suffix, type.shape);
}
