// Spells types and declarations as Rust does. Its compiler records the whole name of nearly every type.
import type { Definition } from '../model/debug-info';
import type { DebugType, FunctionType } from '../model/debug-types';
import { ELLIPSIS, joined, shownName, SpellingBudget, UNKNOWN_TYPE, type Spelling } from './spelled-text';

const UNIT = '()';

/** Spells one type or declaration. */
export class RustSpeller {
  private readonly budget = new SpellingBudget();

  definition(definition: Definition): Spelling {
    if (!definition.type) return joined([this.budget.name(definition.name)]);
    if (definition.kind === 'variable')
      return joined(['static ', this.type(definition.type(), definition.name)]);
    return joined(['fn ', this.budget.name(definition.name), this.signature(definition.type, 0, '_')]);
  }

  type(type: DebugType | undefined, name?: string, depth = 0): Spelling {
    return joined([name ? `${this.budget.name(name)}: ` : '', this.bare(type, depth)]);
  }

  private bare(type: DebugType | undefined, depth: number): Spelling | string {
    if (!this.budget.admits(depth)) return ELLIPSIS;
    switch (type?.kind) {
      case undefined:
        return UNIT;
      case 'base':
        return this.budget.name(type.name);
      case 'struct':
      case 'class':
      case 'union':
      case 'enum':
      case 'typedef':
        return type.name === undefined ? `${type.kind} {...}` : this.budget.mention(type.name);
      case 'qualified':
        return this.bare(type.target(), depth + 1);
      case 'pointer':
      case 'reference':
      case 'rvalue reference':
        if (type.name !== undefined) return this.namedPointer(type.name, type.target());
        return joined([type.kind === 'pointer' ? '*const ' : '&', this.bare(type.target(), depth + 1)]);
      case 'array': {
        const lengths = type.counts.map((count) => (count === undefined ? ']' : `; ${count}]`)).reverse();
        const element = this.bare(type.element(), depth + 1);
        return joined([
          this.budget.name('['.repeat(lengths.length)),
          element,
          this.budget.name(lengths.join('')),
        ]);
      }
      case 'function':
        return joined(['fn', this.signature(type, depth + 1)]);
      default:
        return UNKNOWN_TYPE;
    }
  }

  /** A name such as "&mut T" or "Box<T>" holds that of the type that it points to. */
  private namedPointer(name: string, target: DebugType | undefined): Spelling {
    const text = this.budget.name(name);
    const targetName = target && 'record' in target ? target.name : undefined;
    if (targetName === undefined) return joined([text]);
    const shown = shownName(targetName);
    const start = text.indexOf(shown);
    return { text, mentions: start < 0 ? [] : [{ start, end: start + shown.length, name: targetName }] };
  }

  private signature(type: FunctionType, depth: number, defaultName?: string): Spelling {
    const list = this.budget.list(type.parameters, (parameter) =>
      this.type(parameter.type(), parameter.name ?? defaultName, depth),
    );
    const rest = type.parameters.length > 0 ? ', ...' : '...';
    const result = this.type(type.result(), undefined, depth);
    return joined([
      '(',
      list,
      type.isVariadic ? rest : '',
      ')',
      ...(result.text === UNIT ? [] : [' -> ', result]),
    ]);
  }
}
