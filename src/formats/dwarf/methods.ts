// Reads what the member functions of a C++ class tell of its vtable, and of how a call passes its values.
import type { ClassMethods, FunctionType } from '../../core/model/debug-types';
import { DW_AT, DW_CC, DW_DEFAULTED, DW_OP, DW_TAG } from './constants';
import type { Entry } from './entry';

const REFERENCE_TAGS: number[] = [DW_TAG.reference_type, DW_TAG.rvalue_reference_type];
const TRANSPARENT_TAGS: number[] = [DW_TAG.const_type, DW_TAG.volatile_type, DW_TAG.typedef];
const MAX_TRANSPARENT_TYPES = 8;

function slotOf(method: Entry): number | undefined {
  const expression = method.block(DW_AT.vtable_elem_location);
  if (!expression) return undefined;
  return method.units.attempt(() => (expression.u8() === DW_OP.constu ? expression.uleb() : undefined));
}

/** Whether the only declared parameter is a reference to the class, as that of a copy or move constructor is. */
function takesOwnClass(method: Entry, className: string): boolean {
  const parameters = method.children.filter(
    (child) => child.tag === DW_TAG.formal_parameter && !child.flag(DW_AT.artificial),
  );
  const reference = parameters.length === 1 ? parameters[0]!.reference(DW_AT.type) : undefined;
  if (!reference || !REFERENCE_TAGS.includes(reference.tag)) return false;
  let target = reference.reference(DW_AT.type);
  for (let step = 0; target && TRANSPARENT_TAGS.includes(target.tag) && step < MAX_TRANSPARENT_TYPES; step++)
    target = target.reference(DW_AT.type);
  return (target?.reference(DW_AT.signature) ?? target)?.string(DW_AT.name) === className;
}

function isUserProvided(method: Entry): boolean {
  return !method.flag(DW_AT.deleted) && method.number(DW_AT.defaulted) !== DW_DEFAULTED.in_class;
}

/** Clang never marks a function as defaulted, and GCC does not if it must keep to a version before 5. */
function omitsDefaulted({ root, unit }: Entry): boolean {
  const producer = root.string(DW_AT.producer) ?? '';
  return producer.includes('clang') || (unit.header.version < 5 && producer.includes('-gstrict-dwarf'));
}

export function methodsOf(record: Entry, typeOf: (method: Entry) => FunctionType): ClassMethods {
  const className = record.string(DW_AT.name) ?? '';
  const constructorName = className.split('<', 1)[0];
  const convention = record.number(DW_AT.calling_convention);
  const methods: ClassMethods = {
    virtualFunctions: [],
    hasVirtualDestructor: false,
    forbidsBitwiseCopy: false,
    isPassedByAddress: convention === undefined ? undefined : convention === DW_CC.pass_by_reference,
  };
  const copiers: Entry[] = [];
  for (const method of record.children) {
    // A function that the compiler declares by itself is recorded only in the units that use it.
    if (method.tag !== DW_TAG.subprogram || method.flag(DW_AT.artificial)) continue;
    const name = method.string(DW_AT.name) ?? '';
    if (name.startsWith('~')) {
      methods.hasVirtualDestructor ||= Boolean(method.number(DW_AT.virtuality));
      methods.forbidsBitwiseCopy ||= isUserProvided(method);
    } else if (name === constructorName) {
      if (takesOwnClass(method, className)) copiers.push(method);
    } else {
      const slot = slotOf(method);
      if (slot !== undefined) methods.virtualFunctions.push({ name, slot, type: typeOf(method) });
    }
  }
  const cannotBeCopied = copiers.length > 0 && copiers.every((copier) => copier.flag(DW_AT.deleted));
  methods.forbidsBitwiseCopy ||= cannotBeCopied || copiers.some(isUserProvided);
  if (methods.forbidsBitwiseCopy && omitsDefaulted(record)) methods.forbidsBitwiseCopy = undefined;
  return methods;
}
