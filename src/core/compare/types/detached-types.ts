// Copies types out of their object, so that the object need not stay in memory. A copy is a value of the same model,
// which can be spelled and laid out later, if it turns out to have changed.
import type { Task } from '../../base/task';
import type {
  ClassMethods,
  DebugType,
  Field,
  FunctionType,
  NamedType,
  RecordContents,
  RecordType,
  TypeReference,
} from '../../model/debug-types';

interface Cell {
  type?: DebugType;
}

// These closures are made out here, because one that is made in a method would keep that method's original alive.
const giving =
  <T>(value: T): (() => T) =>
  () =>
    value;
const reading =
  (cell: Cell): TypeReference =>
  () =>
    cell.type;

/** Copies the types of one object. It works from a list and not by recursion, since chains have any length. */
export class TypeCopier {
  private readonly copies = new Map<DebugType, DebugType>();
  private readonly pending: { cell: Cell; original: TypeReference }[] = [];

  /** `share` may give an equal type from an earlier object in place of the new copy. */
  constructor(private readonly share: (original: NamedType, copy: NamedType) => NamedType) {}

  /** The reference can be followed once `finish` is done. */
  reference(original: TypeReference): TypeReference {
    const cell: Cell = {};
    this.pending.push({ cell, original });
    return reading(cell);
  }

  signature(type: FunctionType): FunctionType {
    const parameters = type.parameters.map((each) => ({ ...each, type: this.reference(each.type) }));
    return { ...type, result: this.reference(type.result), parameters };
  }

  finish(task: Task): Promise<void> {
    return task.repeat(() => {
      const next = this.pending.pop();
      const type = next?.original();
      if (next && type) next.cell.type = this.copyOf(type);
      return next !== undefined;
    });
  }

  private copyOf(type: DebugType): DebugType {
    let copy = this.copies.get(type);
    if (!copy) {
      copy = this.make(type);
      if ('record' in type) copy = this.share(type, copy as NamedType);
      this.copies.set(type, copy);
    }
    return copy;
  }

  private make(type: DebugType): DebugType {
    switch (type.kind) {
      case 'base':
      case 'unknown':
        return type;
      case 'function':
        return this.signature(type);
      case 'array':
        return { ...type, element: this.reference(type.element) };
      case 'member pointer':
        return { ...type, target: this.reference(type.target), container: this.reference(type.container) };
      case 'enum': {
        const underlying = type.underlying && this.reference(type.underlying);
        return { ...type, underlying, enumerators: giving(type.enumerators()) };
      }
      case 'struct':
      case 'class':
      case 'union': {
        const methods = type.methods && giving(this.methods(type.methods()));
        return { ...type, contents: giving(this.contents(type)), methods };
      }
      default:
        return { ...type, target: this.reference(type.target) };
    }
  }

  private field(field: Field): Field {
    return { ...field, type: this.reference(field.type) };
  }

  private contents(record: RecordType): RecordContents {
    const { bases, fields, variantPart } = record.contents();
    return {
      bases: bases.map((base) => ({ ...base, type: this.reference(base.type) })),
      fields: fields.map((field) => this.field(field)),
      variantPart: variantPart && {
        discriminant: variantPart.discriminant && this.field(variantPart.discriminant),
        variants: variantPart.variants.map(({ value, field }) => ({ value, field: this.field(field) })),
      },
    };
  }

  private methods(methods: ClassMethods): ClassMethods {
    const virtualFunctions = methods.virtualFunctions.map((each) => ({
      ...each,
      type: this.signature(each.type),
    }));
    return { ...methods, virtualFunctions };
  }
}
