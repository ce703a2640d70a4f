// What each sort of change to a declaration means for a Sushi program that uses the library.
import { breaks, harmless, type PartRules } from '../../../core/model/interface';

export const GONE = breaks('Programs that use it no longer compile.');
export const CALLS_DO_NOT_FIT = breaks('Calls that were written for the old signature no longer fit.');
export const OTHER_RESULT = breaks('Callers expect the old result.');
export const OTHER_ERROR = breaks('Callers handle or pass on the old error type.');
export const OTHER_MODE = breaks('A call must state the mode, which also decides who frees the value.');
export const OTHER_TYPE = breaks('Programs use it as the old type.');
export const OTHER_FIELDS = breaks(
  'Programs construct the struct from exactly its old fields, by name or by position.',
);
export const OTHER_PAYLOAD = breaks('Programs construct and match the variant with its old payload.');
export const COMPILED_INTO_USERS = harmless(
  'It is compiled into each program, which gets the change when it is next built.',
);
export const OTHER_CODE = harmless('The signatures are the same.');

export const PARAMETERS: PartRules = {
  noun: 'parameter',
  knownBy: 'position',
  whenAdded: CALLS_DO_NOT_FIT,
  whenRemoved: CALLS_DO_NOT_FIT,
  whenMoved: CALLS_DO_NOT_FIT,
  whenRenamed: harmless('Calls do not name their arguments.'),
};

export const OTHER_TYPE_ARGUMENTS = breaks('Programs supply the old type arguments.');

export const TYPE_PARAMETERS: PartRules = {
  noun: 'type parameter',
  knownBy: 'position',
  whenAdded: OTHER_TYPE_ARGUMENTS,
  whenRemoved: OTHER_TYPE_ARGUMENTS,
  whenMoved: OTHER_TYPE_ARGUMENTS,
  whenRenamed: harmless('Programs do not name type parameters.'),
};

export const CONSTRAINTS: PartRules = {
  noun: 'constraint',
  knownBy: 'name',
  whenAdded: breaks('Types that do not implement that perk are now refused.'),
  whenRemoved: harmless('Every type that was accepted still is.'),
};

export const FIELDS: PartRules = {
  noun: 'field',
  knownBy: 'name',
  whenAdded: OTHER_FIELDS,
  whenRemoved: OTHER_FIELDS,
  whenMoved: OTHER_FIELDS,
  whenRenamed: OTHER_FIELDS,
};

const VARIANT_IS_NAMED = breaks('Programs that name the old variant no longer compile.');

export const VARIANTS: PartRules = {
  noun: 'variant',
  knownBy: 'name',
  whenAdded: breaks('A match must cover every variant, so one without a wildcard no longer compiles.'),
  whenRemoved: VARIANT_IS_NAMED,
  whenMoved: breaks(
    "A variant's position is its tag, so code that was built against the old version takes it for another.",
  ),
  whenRenamed: VARIANT_IS_NAMED,
};

export const PERK_METHODS: PartRules = {
  noun: 'method',
  knownBy: 'name',
  whenAdded: breaks("A program's own implementations of the perk lack it."),
  whenRemoved: breaks('Programs that call it no longer compile.'),
};

export const IMPLEMENTED_METHODS: PartRules = { ...PERK_METHODS, whenAdded: harmless() };
