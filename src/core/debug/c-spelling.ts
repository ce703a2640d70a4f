// Spells types and declarations as C and C++ do: the declarator grows outwards from the name, and the type at the end
// of the chain stands before it.
import type { Definition } from '../model/debug-info';
import type { DebugType, FunctionType } from '../model/debug-types';
import { limits } from '../model/limits';
import { ELLIPSIS, joined, SpellingBudget, UNKNOWN_TYPE, type Spelling } from './spelled-text';
import { sizeOf, unqualified } from './type-chain';
import { plainScopes, usualBaseName } from './type-names';

const POINTER_SIGNS = { pointer: '*', reference: '&', 'rvalue reference': '&&' };
const QUALIFIER_ORDER = ['const', 'volatile', '_Atomic', 'restrict'];
const CONVERSION_OPERATOR = /^operator (?!(new|delete|co_await)\b)[\w:]/;
/** What is named after an anonymous namespace or a lambda is internal without being declared `static`. */
const INTERNAL_BY_NAME = /\(anonymous namespace\)|\{anonymous\}|[<({]lambda\b/;

/** The type of `this`, for a method that has one. */
function thisOf({ parameters: [first] }: FunctionType): DebugType | undefined {
  const type = first?.isArtificial ? unqualified(first.type()) : undefined;
  return type?.kind === 'pointer' ? type : undefined;
}

/** Constructors, destructors and conversion operators are declared without a result. */
function lacksResult(name: string, type: FunctionType): boolean {
  if (!thisOf(type)) return false;
  const scopes = plainScopes(name);
  const own = scopes.at(-1)!;
  return own === scopes.at(-2) || own.startsWith('~') || CONVERSION_OPERATOR.test(own);
}

/** Spells one type or declaration. */
export class CSpeller {
  private readonly budget = new SpellingBudget();

  constructor(private readonly isCpp: boolean) {}

  definition(definition: Definition): Spelling {
    const { name, isExternal } = definition;
    if (!definition.type) return joined([this.budget.name(name)]);
    const isMethod = definition.kind === 'function' && thisOf(definition.type) !== undefined;
    const storage = isExternal || isMethod || INTERNAL_BY_NAME.test(name) ? '' : 'static ';
    if (definition.kind === 'variable') return joined([storage, this.type(definition.type(), name)]);
    if (lacksResult(name, definition.type))
      return joined([this.budget.name(name), this.parameters(definition.type, 0)]);
    return joined([storage, this.type(definition.type, name)]);
  }

  type(type: DebugType | undefined, name = '', depth = 0): Spelling {
    let declarator = joined([this.budget.name(name)]);
    let startsWithPointer = false;
    // Qualifiers wait for the pointer or the named type that they apply to. Those of an array apply to its elements.
    let qualifiers: string[] = [];
    const addPointer = (sign: Spelling | string): void => {
      const words = this.qualifierText(qualifiers);
      declarator = joined([sign, words, words && declarator.text && ' ', declarator]);
      qualifiers = [];
      startsWithPointer = true;
    };
    const addSuffix = (suffix: Spelling | string): void => {
      declarator = joined(startsWithPointer ? ['(', declarator, ')', suffix] : [declarator, suffix]);
      startsWithPointer = false;
    };
    const finish = (specifier: Spelling | string): Spelling => {
      const words = this.qualifierText(qualifiers);
      const gap = declarator.text === '' || declarator.text.startsWith('[') ? '' : ' ';
      return joined([words, words && ' ', specifier, gap, declarator]);
    };

    for (; this.budget.admits(depth); depth++) {
      switch (type?.kind) {
        case 'qualified':
          qualifiers.push(type.qualifier);
          type = type.target();
          break;
        case 'pointer':
        case 'reference':
        case 'rvalue reference':
          addPointer(POINTER_SIGNS[type.kind]);
          type = type.target();
          break;
        case 'member pointer':
          addPointer(joined([this.specifier(type.container()), '::*']));
          type = type.target();
          break;
        case 'array':
          if (type.isVector) {
            const attribute = `__attribute__((vector_size(${sizeOf(type) ?? UNKNOWN_TYPE})))`;
            declarator = joined([attribute, declarator.text && ' ', declarator]);
          } else {
            addSuffix(this.budget.name(type.counts.map((count) => `[${count ?? ''}]`).join('')));
          }
          type = type.element();
          break;
        case 'function':
          addSuffix(this.parameters(type, depth + 1));
          qualifiers = [];
          type = type.result();
          break;
        default:
          return finish(this.specifier(type));
      }
    }
    return finish(ELLIPSIS);
  }

  private specifier(type: DebugType | undefined): Spelling | string {
    switch (type?.kind) {
      case undefined:
        return 'void';
      case 'base':
        return this.budget.name(usualBaseName(type.name));
      case 'typedef':
        return this.budget.mention(type.name);
      case 'struct':
      case 'class':
      case 'union':
      case 'enum':
        if (type.name === undefined) return `${type.kind} {...}`;
        return joined([this.isCpp ? '' : `${type.kind} `, this.budget.mention(type.name)]);
      default:
        return UNKNOWN_TYPE;
    }
  }

  private qualifierText(qualifiers: readonly string[]): string {
    if (qualifiers.length === 0) return '';
    return QUALIFIER_ORDER.filter((qualifier) => qualifiers.includes(qualifier))
      .map((qualifier) => (qualifier === 'restrict' && this.isCpp ? '__restrict' : qualifier))
      .join(' ');
  }

  /** The parentheses of a function, and after them the qualifiers of a method. */
  private parameters(type: FunctionType, depth: number): Spelling {
    const declared = type.parameters.filter(({ isArtificial }) => !isArtificial);
    let list: Spelling | string = this.budget.list(declared, (parameter) =>
      this.type(parameter.type(), parameter.name, depth),
    );
    // Compilers describe the empty parentheses of C as a variable list of arguments.
    if (declared.length === 0 && type.lacksPrototype && !this.isCpp) list = '';
    else if (type.isVariadic) list = declared.length > 0 ? joined([list, ', ...']) : '...';
    else if (declared.length === 0 && !this.isCpp) list = 'void';
    const qualifiers = this.qualifierText(methodQualifiers(type));
    return joined(['(', list, ')', qualifiers && ' ', qualifiers]);
  }
}

/** A method is `const` if its `this` points to a constant. */
function methodQualifiers(type: FunctionType): string[] {
  const self = thisOf(type);
  const qualifiers: string[] = [];
  let target = self?.kind === 'pointer' ? self.target() : undefined;
  while (target?.kind === 'qualified' && qualifiers.length < limits.debugNesting) {
    qualifiers.push(target.qualifier);
    target = target.target();
  }
  return qualifiers;
}
