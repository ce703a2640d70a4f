// Describes one record of a Sushi library's metadata as a declaration.
import {
  breaks,
  harmless,
  NOT_JUDGED,
  type Aspect,
  type Consequence,
  type Declaration,
} from '../../../core/model/interface';
import type { PackedValue } from '../../msgpack/value';
import { textOf, type SushiSyntax } from '../syntax';
import { otherKeys } from './other-keys';
import { bodyAspect, PartDescriber, SIGNATURE_KEYS, type Parts } from './parts';
import * as rules from './rules';
import { parseFunction, parseValue } from './source-text';

/** One record, with what the rest of the library says about it. */
export interface SushiRecord {
  record: PackedValue;
  kind: string;
  name: string;
  signature: string;
  /** The declaration's text without comments, if the library has it anywhere. */
  code?: string;
}

export interface LibraryContext {
  syntax: SushiSyntax;
  /** Whether a program that imports the unit `from` gets the names of the unit `to`. */
  passesOn: (from: string, to: string) => boolean;
}

/** What is particular to one sort of declaration. `keys` are the keys of its record that this covers. */
type Particulars = Parts &
  Partial<Pick<Declaration, 'role' | 'overload' | 'whenAdded' | 'whenRemoved'>> & { keys: string[] };

type Describe = (entry: SushiRecord, parts: PartDescriber) => Particulars;

const describeFunction: Describe = ({ record, code }, parts) => {
  const text = code === undefined ? undefined : parseFunction(code);
  const { aspects, lists } = parts.signature(record, text) ?? { aspects: [], lists: [] };
  if (text) aspects.push(bodyAspect(text, rules.COMPILED_INTO_USERS));
  return { role: 'value', aspects, lists: [parts.typeParameterList(), ...lists], keys: SIGNATURE_KEYS };
};

const describeValue: Describe = ({ record, kind, code }, parts) => {
  const type = record.get('type').text;
  const aspects = type === undefined ? [] : [parts.type('type', type, rules.OTHER_TYPE)];
  const value = code === undefined ? undefined : parseValue(code);
  if (value !== undefined && kind === 'variable')
    aspects.push({ subject: 'initial value', value, whenChanged: harmless() });
  else if (value !== undefined)
    aspects.push({ subject: 'value', value, whenChanged: rules.COMPILED_INTO_USERS });
  return { role: 'value', aspects, lists: [], keys: ['type'] };
};

const describeStruct: Describe = ({ code }, parts) => ({
  role: 'type',
  aspects: [],
  lists: [parts.typeParameterList(), ...parts.fields(code)],
  keys: ['type_params', 'fields'],
});

const describeEnum: Describe = ({ record, code }, parts) => ({
  role: 'type',
  aspects: [
    record.get('is_error').isTrue
      ? {
          subject: 'keyword',
          value: 'error',
          whenChanged: harmless('It can now serve as an error type too.'),
        }
      : {
          subject: 'keyword',
          value: 'enum',
          whenChanged: breaks('Programs that use it as an error type no longer compile.'),
        },
  ],
  lists: [parts.typeParameterList(), ...parts.variants(code)],
  keys: ['type_params', 'variants', 'is_error'],
});

const describePerk: Describe = ({ code }, parts) => ({
  aspects: [],
  lists: [parts.typeParameterList(), parts.methods(code, rules.PERK_METHODS)],
  keys: ['type_params', 'methods'],
});

const describeImplementation: Describe = ({ code }, parts) => ({
  aspects: [],
  lists: [parts.targetBounds(), parts.methods(code, rules.IMPLEMENTED_METHODS)],
  whenRemoved: breaks('Programs that use the type where the perk is required no longer compile.'),
  keys: ['type', 'perk', 'methods', 'target_bounds'],
});

const describeExtension: Describe = (entry, parts) => {
  const { record, kind } = entry;
  const { aspects, lists, keys } = describeFunction(entry, parts);
  const target = parts.type('extended type', textOf(record, 'type'), rules.GONE);
  const receiver = record.get('static').isTrue ? 'the type' : 'a value';
  return {
    role: 'value',
    overload: target.canonical,
    aspects: [
      target,
      { subject: 'receiver', value: receiver, whenChanged: rules.CALLS_DO_NOT_FIT },
      ...aspects,
    ],
    lists: [parts.targetBounds(), ...lists],
    // The list of foreign extensions only warns of names that may clash. The methods have records of their own.
    whenRemoved:
      kind === 'foreign extension'
        ? harmless('The record only told users that the name was taken.')
        : undefined,
    keys: [...keys, 'type', 'method', 'static', 'target_bounds'],
  };
};

const describeDependency: Describe = ({ record }) => {
  const version = record.get('library_version').text;
  const whenChanged = harmless('A program that uses that library too needs the same version of it.');
  return {
    aspects: version === undefined ? [] : [{ subject: 'version', value: version, whenChanged }],
    lists: [],
    whenAdded:
      record.get('kind').text === 'library' ? harmless('That library must be installed too.') : undefined,
    whenRemoved: harmless('Programs import for themselves what they use.'),
    keys: ['path', 'library_version'],
  };
};

function withKeys(...keys: string[]): Describe {
  return () => ({ aspects: [], lists: [], keys });
}

/** By namespace, which is the kind without "generic" or "private". */
const DESCRIBERS: Record<string, Describe> = {
  function: describeFunction,
  constant: describeValue,
  variable: describeValue,
  struct: describeStruct,
  enum: describeEnum,
  perk: describePerk,
  implementation: describeImplementation,
  extension: describeExtension,
  'foreign extension': describeExtension,
  conversion: withKeys('target'),
  're-export': withKeys('path'),
  dependency: describeDependency,
};

/** A program finds these through a type, whichever unit declares them. */
const FOUND_BY_TYPE = ['implementation', 'extension', 'foreign extension', 'conversion'];

export function namespaceOf(kind: string): string {
  return kind.replace(/^(private )?(generic )?/, '');
}

function unitAspect(unit: string, namespace: string, { passesOn }: LibraryContext): Aspect {
  function whenChanged(oldUnit: string): Consequence {
    if (FOUND_BY_TYPE.includes(namespace)) return harmless('Programs find it through its type.');
    return passesOn(oldUnit, unit)
      ? harmless('The old unit re-exports the new one.')
      : breaks('A program that imports the old unit no longer gets it.');
  }
  return { subject: 'unit', value: unit, whenChanged };
}

export function describeRecord(entry: SushiRecord, library: LibraryContext): Declaration {
  const { record, kind, name, signature, code } = entry;
  const namespace = namespaceOf(kind);
  const parts = new PartDescriber(record, library.syntax);
  const describe = Object.hasOwn(DESCRIBERS, namespace) ? DESCRIBERS[namespace]! : withKeys();
  const { keys, aspects, lists, role, overload, whenAdded, whenRemoved } = describe(entry, parts);
  const unit = record.get('unit').text;
  if (unit !== undefined) aspects.push(unitAspect(unit, namespace, library));
  if (code !== undefined) {
    const whenChanged = namespace === 'extension' ? rules.COMPILED_INTO_USERS : NOT_JUDGED;
    aspects.push({ subject: 'source text', value: code, isLong: true, isDerived: true, whenChanged });
  }
  const publicKey = record.get('public');
  const isPublic =
    !kind.startsWith('private ') && !record.get('private').isTrue && (publicKey.isTrue || !publicKey.type);
  return {
    kind,
    name,
    signature,
    namespace,
    overload: `${isPublic} ${overload ?? unit}`,
    isPublic,
    role,
    mentions: parts.mentions,
    whenAdded: isPublic ? whenAdded : harmless('It is not public.'),
    whenRemoved: isPublic ? (whenRemoved ?? rules.GONE) : harmless('It was not public.'),
    aspects: [...aspects, ...otherKeys(record, [...keys, 'name', 'unit', 'source', 'private', 'public'])],
    lists,
  };
}
