import type { Sequence } from '../../core/base/sequence';
import type { PackedValue } from '../msgpack/value';

export const KEYWORDS =
  'fn const var struct enum error perk extend with use public static self nom peek poke as'.split(' ');

export function textOf(record: PackedValue, key: string): string {
  return record.get(key).text ?? '?';
}

/** Metadata spells `Maybe<i32>` and `$Tuple<a, b>` what Sushi spells `Maybe@(i32)` and `(a, b)`. */
function sourceSpelling(type: string): string {
  if (!type.includes('<')) return type;
  const keepBrackets = type.includes('->') || type.split('<').length !== type.split('>').length;
  const closers: string[] = [];
  return type.replace(/\$Tuple<|->|[<>]/g, (token) => {
    if (token === '->') return token;
    if (token === '>') return closers.pop() ?? token;
    const keep = token === '<' && keepBrackets;
    closers.push(keep ? '>' : ')');
    return keep ? token : token === '<' ? '@(' : '(';
  });
}

/** Writes metadata records as Sushi declarations: a heading line, then one line for each part. */
export class Syntax {
  constructor(
    /** From container version 4 on, generics are shown as `@(T)` rather than `<T>`. */
    private readonly modern: boolean,
    /** The reports of versions 1 to 3 leave out `nom`. */
    private readonly showsNom = true,
  ) {}

  type(stored: string): string {
    return this.modern ? sourceSpelling(stored) : stored;
  }

  /** The name with its type parameters. */
  name(record: PackedValue, constraintSeparator = ' + '): string {
    const parameters = record.get('type_params').items.map((parameter) => {
      const constraints = parameter.get('constraints').texts.join(constraintSeparator);
      return parameter.text ?? textOf(parameter, 'name') + (constraints && `: ${constraints}`);
    });
    return textOf(record, 'name') + this.generics(parameters);
  }

  signature(record: PackedValue): string {
    const parameters = record.get('params').items.map((parameter) => {
      const nom = this.showsNom && parameter.get('mode').text === 'nom' ? 'nom ' : '';
      const variadic = this.modern && parameter.get('variadic').isTrue ? '...' : '';
      return nom + variadic + this.typed(parameter);
    });
    const result = this.type(record.get('return_type').text ?? '~');
    if (!this.modern) return `${this.name(record)}(${parameters.join(', ')}) ${result}`;
    const selfMode = record.get('self_mode').text;
    if (selfMode) parameters.unshift(`${selfMode} self`);
    const error = record.get('error_type').text;
    const mode = record.get('return_mode').text;
    return `${this.name(record)}(${parameters.join(', ')}) ${mode ? `${mode} ` : ''}${result}${error ? ` | ${this.type(error)}` : ''}`;
  }

  typed(record: PackedValue): string {
    return `${this.type(textOf(record, 'type'))} ${textOf(record, 'name')}`;
  }

  struct(record: PackedValue): string[] {
    return [`struct ${this.name(record)}:`, ...record.get('fields').items.map((field) => this.typed(field))];
  }

  enum(record: PackedValue): string[] {
    const variants = record.get('variants').items.map((variant) => {
      const first = variant.get('has_data').isTrue ? variant.get('data_type').text : undefined;
      const payload = first === undefined ? variant.get('data_types').texts : [first];
      return (
        textOf(variant, 'name') +
        (payload.length ? `(${payload.map((type) => this.type(type)).join(', ')})` : '')
      );
    });
    return [`enum ${this.name(record)}:`, ...variants];
  }

  perk(record: PackedValue): string[] {
    return [`perk ${textOf(record, 'name')}:`, ...this.methods(record)];
  }

  implementation(record: PackedValue): string[] {
    const type = this.type(textOf(record, 'type')) + this.generics(record.get('type_args').texts);
    return [`extend ${type} with ${textOf(record, 'perk')}:`, ...this.methods(record)];
  }

  extension(record: PackedValue): string {
    return `extend ${this.type(textOf(record, 'type'))} ${record.get('static').isTrue ? 'static ' : ''}${this.signature(record)}`;
  }

  dependency(record: PackedValue): string {
    const library = record.get('kind').text === 'library';
    const release = library
      ? ` (${textOf(record, 'library_name')} ${textOf(record, 'library_version')})`
      : '';
    return `<${record.text ?? textOf(record, 'path')}>${release}`;
  }

  reexport(record: PackedValue): string {
    const path = textOf(record, 'path');
    return `public use ${record.get('kind').text === 'unit' ? `"${path}"` : `<${path}>`}`;
  }

  private methods(record: PackedValue): string[] {
    return record
      .get('methods')
      .items.map(
        (method) => `fn ${method.get('return_type').type ? this.signature(method) : textOf(method, 'name')}`,
      );
  }

  private generics(parameters: string[]): string {
    if (parameters.length === 0) return '';
    return this.modern ? `@(${parameters.join(', ')})` : `<${parameters.join(', ')}>`;
  }
}

/**
 * The generic functions that are not among the public ones too. Early version-2 compilers list them
 * in both places, and are recognised by the `is_generic` key that later ones dropped.
 */
export function genericFunctions(
  metadata: PackedValue,
  publicFunctions: Sequence<PackedValue>,
): PackedValue[] {
  return publicFunctions.at(0)?.get('is_generic').type
    ? []
    : metadata.get('templates').get('generic_functions').items;
}
