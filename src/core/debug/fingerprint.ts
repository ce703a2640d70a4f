// Numbers the definitions of types, so that one definition gets one number in whichever object it is repeated.
//
// Objects differ in much that is not the definition's doing: the typedef through which a template's argument came, how
// default arguments are written, and whether the type of a field is defined or only declared. All that is left out.
import type { DebugType, Field, NamedType, RecordType } from '../model/debug-types';
import { limits } from '../model/limits';
import { isRecord, unqualified } from './type-chain';
import { plainScopes, usualBaseName } from './type-names';

/** Gives equal texts equal numbers. A number stands for a type inside other texts, which keeps all of them short. */
export class Numbering {
  private readonly numbers = new Map<string, number>();

  of(text: string): number {
    const number = this.numbers.get(text) ?? this.numbers.size;
    if (number === this.numbers.size) this.numbers.set(text, number);
    return number;
  }
}

const VOID = -1;
const ENDLESS = -2;

/** The fingerprints of one object's types. Those of objects that share a `Numbering` can be compared. */
export class Fingerprints {
  private readonly uses = new Map<DebugType, number>();
  private readonly definitions = new Map<NamedType, number>();

  constructor(private readonly numbering: Numbering) {}

  ofDefinition(type: NamedType, depth = 0): number {
    let number = this.definitions.get(type);
    if (number === undefined) {
      number = this.numbering.of(this.definitionText(type, depth));
      this.definitions.set(type, number);
    }
    return number;
  }

  private definitionText(type: NamedType, depth: number): string {
    if (type.kind === 'typedef') return `typedef ${this.ofUse(type.target(), depth)}`;
    if (type.kind !== 'enum') return this.recordText(type, depth);
    const enumerators = type.enumerators().map(({ name, value }) => `${name}=${value}`);
    return `enum ${type.size} ${enumerators.join()}`;
  }

  private recordText(record: RecordType, depth: number): string {
    const { bases, fields, variantPart } = record.contents();
    const fieldText = ({ name = '', type, offset, bits, isArtificial }: Field): string => {
      const place = bits ? `${offset * 8 + bits.offset}:${bits.size}` : offset;
      // Each compiler has its own name and type for the pointer to a vtable.
      return isArtificial ? `;@${place}` : `;${name}@${place} ${this.ofUse(type(), depth)}`;
    };
    let text = `${record.kind === 'union' ? 'union' : 'struct'} ${record.size}`;
    for (const { type, offset } of bases) text += `:${offset} ${this.ofUse(type(), depth)}`;
    for (const field of fields) text += fieldText(field);
    for (const { value, field } of variantPart?.variants ?? []) {
      const payload = field.type();
      const contents = isRecord(payload) ? payload.contents().fields : [];
      text += `|${value} ${field.name}${contents.slice(0, limits.debugNesting).map(fieldText).join('')}`;
    }
    return text;
  }

  /** The number of a type where a field or a typedef uses it. */
  private ofUse(type: DebugType | undefined, depth: number): number {
    if (!type) return VOID;
    let number = this.uses.get(type);
    if (number === undefined) {
      this.uses.set(type, ENDLESS);
      number = depth < limits.debugNesting ? this.numberOfUse(type, depth + 1) : ENDLESS;
      this.uses.set(type, number);
    }
    return number;
  }

  private numberOfUse(type: DebugType, depth: number): number {
    const { numbering } = this;
    const use = (inner: DebugType | undefined): number => this.ofUse(inner, depth);
    // C does not nest the names of types, so the scopes would set a header's types apart from themselves in C++.
    const named = (name: string): number => numbering.of(`named ${plainScopes(name).at(-1)}`);
    switch (type.kind) {
      case 'base':
        return numbering.of(`base ${type.name === '_Bool' ? 'bool' : usualBaseName(type.name)} ${type.size}`);
      case 'qualified':
        return use(type.target());
      case 'typedef': {
        const target = unqualified(type.target());
        return target && 'record' in target && target.name === undefined ? named(type.name) : use(target);
      }
      case 'struct':
      case 'class':
      case 'union':
      case 'enum':
        return type.name === undefined ? this.ofDefinition(type, depth) : named(type.name);
      case 'array':
        return numbering.of(`[${type.counts.map((count) => count ?? 0).join()}]${use(type.element())}`);
      case 'function':
        return numbering.of(
          `${use(type.result())}(${type.parameters.map(({ type }) => use(type())).join()})`,
        );
      case 'unknown':
        return numbering.of(type.kind);
      default:
        return numbering.of(`${type.kind} ${use(type.target())}`);
    }
  }
}
