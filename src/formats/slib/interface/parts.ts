// Describes the parts of a Sushi declaration: its signature, fields, variants or methods. Each comes from the record
// where that has it, and else from the declaration's code.
import type { Aspect, Consequence, Described, PartList, PartRules } from '../../../core/model/interface';
import { PackedValue } from '../../msgpack/value';
import { textOf, type SushiSyntax } from '../syntax';
import { otherKeys } from './other-keys';
import * as rules from './rules';
import { parseFields, parseMethods, parseVariants, type FunctionText, type TypedName } from './source-text';

export const SIGNATURE_KEYS = [
  'name',
  'params',
  'return_type',
  'return_mode',
  'error_type',
  'has_channel',
  'self_mode',
  'type_params',
];

export type Parts = Required<Pick<Described, 'aspects' | 'lists'>>;

interface TypeParameter {
  name: string;
  constraints: string[];
  isPack: boolean;
  record: PackedValue;
}

/** Early compilers write a type parameter as text such as "T: A + B", as source code does. */
function typeParameterFromText(text: string): TypeParameter {
  const [name = '', constraints = ''] = text.split(':').map((piece) => piece.trim());
  return {
    name: name.replace('...', ''),
    constraints: constraints.split('+').flatMap((perk) => perk.trim() || []),
    isPack: name.startsWith('...'),
    record: PackedValue.missing,
  };
}

function typeParametersOf(record: PackedValue): TypeParameter[] {
  return record.get('type_params').items.map((item) =>
    item.text === undefined
      ? {
          name: textOf(item, 'name'),
          constraints: item.get('constraints').texts,
          isPack: item.get('is_pack').isTrue,
          record: item,
        }
      : typeParameterFromText(item.text),
  );
}

function named(name: string): Described {
  return { name, aspects: [] };
}

/** Describes the parts of one declaration, in whose types the type parameters count by position and not by name. */
export class PartDescriber {
  /** Every word in the types that were described. */
  readonly mentions: string[] = [];
  private readonly typeParameters: TypeParameter[];
  private readonly positions: Map<string, number>;

  constructor(
    private readonly record: PackedValue,
    private readonly syntax: SushiSyntax,
  ) {
    this.typeParameters = typeParametersOf(record);
    const names = [...record.get('type_args').texts, ...this.typeParameters.map(({ name }) => name)];
    this.positions = new Map(names.map((name, position) => [name, position]));
  }

  /** One spelling for the metadata's `Maybe<T>` and the source's `Maybe@(T)`. */
  canonicalType(type: string): string {
    const brackets: Record<string, string> = { '$Tuple<': '(', '<': '@(', '>': ')', '&': '' };
    return type
      .replace(/\$Tuple<|->|[<>&]/g, (token) => brackets[token] ?? token)
      .replace(/\w+/g, (word) => {
        if (this.positions.has(word)) return `$${this.positions.get(word)} `;
        this.mentions.push(word);
        return `${word} `;
      })
      .replace(/\s+/g, ' ')
      .replace(/(\W) /g, '$1');
  }

  type(subject: string, type: string, whenChanged: Consequence): Aspect {
    return { subject, value: this.syntax.type(type), canonical: this.canonicalType(type), whenChanged };
  }

  typeParameterList(): PartList {
    const parts = this.typeParameters.map(({ name, constraints, isPack, record }) => ({
      name,
      aspects: [
        {
          subject: 'arity',
          value: isPack ? 'any number of types' : 'one type',
          whenChanged: rules.OTHER_TYPE_ARGUMENTS,
        },
        ...otherKeys(record, ['name', 'constraints', 'is_pack']),
      ],
      lists: [{ rules: rules.CONSTRAINTS, parts: constraints.map(named) }],
    }));
    return { rules: rules.TYPE_PARAMETERS, parts };
  }

  /** What an implementation or extension demands of the type arguments of the type that it extends. */
  targetBounds(): PartList {
    const parts = this.record.get('target_bounds').items.flatMap((bound) =>
      bound.get('perks').texts.map((perk) => {
        const parameter = textOf(bound, 'param');
        const position = this.positions.get(parameter);
        return named(`${perk} on ${position === undefined ? parameter : `type argument ${position + 1}`}`);
      }),
    );
    return { rules: rules.CONSTRAINTS, parts };
  }

  /** Gives undefined if neither the record nor the code has a signature. */
  signature(record: PackedValue, text: FunctionText | undefined): Parts | undefined {
    const storedResult = record.get('return_type').text;
    if (storedResult === undefined && !text) return undefined;
    const parameters =
      storedResult === undefined
        ? text!.parameters.map((parameter) => this.parameter(parameter, PackedValue.missing))
        : record.get('params').items.map((item) => this.parameter(typedNameOf(item), item));
    const returnMode = record.get('return_mode').text;
    const result = (returnMode ? `${returnMode} ` : '') + (storedResult ?? text!.result);
    const receiver = (record.get('self_mode').text ?? text?.receiver)?.replace('&', '');
    const aspects: Aspect[] = [
      this.type('result', result, rules.OTHER_RESULT),
      this.type(
        'error type',
        record.get('error_type').text ?? text?.errorType ?? 'not stated',
        rules.OTHER_ERROR,
      ),
      { subject: 'mode of self', value: receiver || 'borrow', whenChanged: rules.CALLS_DO_NOT_FIT },
    ];
    const channel = record.get('has_channel');
    if (channel.type) {
      const value = channel.isTrue ? 'a Result' : 'a plain value';
      aspects.push({ subject: 'outcome of a call', value, whenChanged: rules.OTHER_RESULT });
    }
    return { aspects, lists: [{ rules: rules.PARAMETERS, parts: parameters }] };
  }

  fields(code: string | undefined): PartList[] {
    const field = ({ name, type }: TypedName, record = PackedValue.missing): Described => ({
      name,
      aspects: [this.type('type', type, rules.OTHER_FIELDS), ...otherKeys(record, ['name', 'type'])],
    });
    const stored = this.record.get('fields');
    if (stored.type)
      return [{ rules: rules.FIELDS, parts: stored.items.map((item) => field(typedNameOf(item), item)) }];
    return code ? [{ rules: rules.FIELDS, parts: parseFields(code).map((each) => field(each)) }] : [];
  }

  variants(code: string | undefined): PartList[] {
    const variant = (name: string, payload: string[], record = PackedValue.missing): Described => ({
      name,
      aspects: [
        this.type('payload', payload.length > 0 ? `(${payload.join(', ')})` : 'empty', rules.OTHER_PAYLOAD),
        ...otherKeys(record, ['name', 'data_type', 'data_types']),
      ],
    });
    const stored = this.record.get('variants');
    const parts = stored.type
      ? stored.items.map((item) => variant(textOf(item, 'name'), payloadOf(item), item))
      : code && parseVariants(code).map(({ name, payload }) => variant(name, payload));
    return parts ? [{ rules: rules.VARIANTS, parts }] : [];
  }

  methods(code: string | undefined, partRules: PartRules): PartList {
    const texts = new Map(parseMethods(code ?? '').map((text) => [text.name, text]));
    const records = new Map(this.record.get('methods').items.map((item) => [textOf(item, 'name'), item]));
    const parts = [...new Set([...records.keys(), ...texts.keys()])].map((name): Described => {
      const record = records.get(name) ?? PackedValue.missing;
      const text = texts.get(name);
      const { aspects, lists } = this.signature(record, text) ?? { aspects: [], lists: [] };
      if (text?.body) aspects.push(bodyAspect(text, rules.OTHER_CODE));
      const uncovered = otherKeys(
        record,
        SIGNATURE_KEYS.filter((key) => key !== 'type_params'),
      );
      return { name, aspects: [...aspects, ...uncovered], lists };
    });
    return { rules: partRules, parts };
  }

  /** A mode stands in the type, in a key of its own, or in both. */
  private parameter({ name, type }: TypedName, record: PackedValue): Described {
    const [, modeInType, bareType] = /^(?:&?(nom|peek|poke) )?([^]*)$/.exec(type)!;
    const isVariadic = record.get('variadic').isTrue || record.get('is_pack').isTrue;
    const dots = isVariadic && !bareType!.startsWith('...') ? '...' : '';
    return {
      name,
      aspects: [
        this.type('type', dots + bareType!, rules.CALLS_DO_NOT_FIT),
        {
          subject: 'mode',
          value: modeInType ?? record.get('mode').text ?? 'borrow',
          whenChanged: rules.OTHER_MODE,
        },
        ...otherKeys(record, ['name', 'type', 'mode', 'variadic', 'is_pack']),
      ],
    };
  }
}

export function bodyAspect({ body }: FunctionText, whenChanged: Consequence): Aspect {
  return { subject: 'body', value: body, isLong: true, whenChanged };
}

function typedNameOf(record: PackedValue): TypedName {
  return { name: textOf(record, 'name'), type: textOf(record, 'type') };
}

function payloadOf(variant: PackedValue): string[] {
  const firstType = variant.get('data_type').text;
  const types = variant.get('data_types');
  return types.type || firstType === undefined ? types.texts : [firstType];
}
