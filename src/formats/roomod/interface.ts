// Describes the entries of a Roo module for a comparison, with Roo's rules on what a change means for an importer.
import { mapped, type Sequence } from '../../core/base/sequence';
import { counted } from '../../core/base/text';
import {
  breaks,
  harmless,
  type Aspect,
  type Consequence,
  type Declaration,
  type Described,
  type ModuleInterface,
  type PartRules,
} from '../../core/model/interface';
import type { RooEntry, RooVariable } from './entries';

const CALLS_DO_NOT_FIT = breaks('Calls that were made for the old parameters no longer fit.');
const OLD_LAYOUT = breaks('Code that was built against the old version uses the old layout.');
const FIELD_IS_NAMED = breaks('Code that names the field no longer compiles.');
/** The compiler ignores `mut` when it looks for a function, but not when it looks for an operator. */
const OPERANDS_DO_NOT_MATCH = breaks('An operator applies only to operands of exactly its mutability.');

const PARAMETERS: PartRules = {
  noun: 'parameter',
  knownBy: 'position',
  whenAdded: CALLS_DO_NOT_FIT,
  whenRemoved: CALLS_DO_NOT_FIT,
  whenMoved: CALLS_DO_NOT_FIT,
  whenRenamed: harmless('Calls do not name their arguments.'),
};

const FIELDS: PartRules = {
  noun: 'field',
  knownBy: 'name',
  whenAdded: OLD_LAYOUT,
  whenRemoved: OLD_LAYOUT,
  whenMoved: OLD_LAYOUT,
  whenRenamed: FIELD_IS_NAMED,
};

export function describeModule(
  version: number,
  entries: Sequence<RooEntry>,
  isComplete: boolean,
): ModuleInterface {
  return {
    properties: [
      {
        subject: 'Version',
        value: String(version),
        whenChanged: breaks('A compiler reads only one version.'),
      },
    ],
    declarations: mapped(entries, describeEntry),
    isComplete,
    firstDeclarationWins: true,
    notes: [
      'A Roo module records no result types and holds no code, so a change to either does not show. Its code is in the object of the same name.',
    ],
  };
}

/** The type as far as it decides the layout, which is without any `mut`. */
function storedType({ type, arraySize, isReference }: RooVariable): string {
  return type + (arraySize > 0 ? `[${arraySize}u]` : '') + (isReference ? '&' : '');
}

function mutability(subject: string, isMutable: boolean, whenChanged: Consequence): Aspect {
  return { subject, value: isMutable ? 'mutable' : 'immutable', whenChanged };
}

function describeField(field: RooVariable): Described {
  const rule = (isMutable: boolean): Consequence =>
    isMutable
      ? harmless('The layout is the same, and the field allows more.')
      : breaks('Code that assigns to it no longer compiles.');
  return {
    name: field.name,
    aspects: [
      { subject: 'type', value: storedType(field), whenChanged: OLD_LAYOUT },
      mutability('value', field.isMutable, rule(field.isMutable)),
      mutability('target', field.isReferenceMutable, rule(field.isReferenceMutable)),
    ],
  };
}

function describeParameter(parameter: RooVariable, isOperand: boolean): Described {
  const ownCopy = harmless('That concerns only the body of the function.');
  const target = parameter.isReferenceMutable
    ? breaks('The function may now change a value that its callers expect to stay as it is.')
    : harmless('The function now does less with the value.');
  return {
    name: parameter.name,
    aspects: [
      { subject: 'type', value: storedType(parameter), whenChanged: CALLS_DO_NOT_FIT },
      mutability('value', parameter.isMutable, isOperand ? OPERANDS_DO_NOT_MATCH : ownCopy),
      mutability('target', parameter.isReferenceMutable, isOperand ? OPERANDS_DO_NOT_MATCH : target),
    ],
  };
}

function describeEntry(entry: RooEntry): Declaration {
  const { kind, name, signature, variables, size, numbering, linkerSymbol } = entry;
  // Roo has no private declarations.
  const common = {
    kind,
    name,
    signature,
    namespace: kind,
    isPublic: true,
    mentions: variables.map(({ type }) => type),
  };
  if (kind === 'type') {
    return {
      ...common,
      role: 'type',
      whenRemoved: breaks('Code that uses it no longer compiles.'),
      aspects: [{ subject: 'size', value: counted(size!, 'byte'), whenChanged: OLD_LAYOUT }],
      lists: [{ rules: FIELDS, parts: variables.map(describeField) }],
    };
  }
  const aspects: Aspect[] = [];
  if (numbering) {
    const whenChanged = breaks('A compiler that expects the old numbering takes it for another token.');
    aspects.push({ subject: 'token numbering', value: numbering, whenChanged });
  }
  if (linkerSymbol !== undefined) {
    const whenChanged = breaks('Code that calls the old symbol no longer links.');
    aspects.push({ subject: 'linker symbol', value: linkerSymbol, whenChanged });
  }
  const isOperator = kind === 'operator';
  return {
    ...common,
    role: 'value',
    overload: variables.map(storedType).join(', '),
    whenRemoved: breaks('Code that calls it no longer compiles or links.'),
    aspects,
    lists: [{ rules: PARAMETERS, parts: variables.map((each) => describeParameter(each, isOperator)) }],
  };
}
