// Copies what is shown of a named type out of its object, so that the object need not stay in memory.
import type { EnumType, NamedType, RecordType } from '../model/debug-types';
import type { SourceLanguage, SourcePosition } from '../model/source-position';
import { layoutOf, type Layout } from './layout';
import { shownName } from './spelled-text';
import type { Spelling } from './spelling';
import type { TextAllowance } from './text-allowance';
import { isRecord, sizeOf, unqualified } from './type-chain';

export interface TypeDescription {
  /** As the file has it, so it must be escaped before it is shown. All other text but `source` is escaped already. */
  name: string;
  /** A Rust enumeration with fields is an "enum" that has a `layout`. */
  kind: NamedType['kind'];
  language: SourceLanguage;
  /** It is absent for a typedef of something that has no size, or that no object defines along with it. */
  size?: number;
  /** Present where the compiler records one. */
  alignment?: number;
  source?: SourcePosition;
  /** Set if it is declared in a function or an anonymous namespace. */
  isLocal?: boolean;
  /** Set for an anonymous structure, union or enumeration that is listed under the name of its typedef. */
  isNamedByTypedef?: boolean;
  /** Set for an `enum class`. */
  isScoped?: boolean;
  layout?: Layout;
  /** The values are in decimal. */
  enumerators?: { name: string; value: string }[];
  /** What a typedef stands for, or the type that underlies an enumeration. */
  target?: Spelling;
  /** For a typedef, its target around its name, as in "int (*Handler)(int)". */
  declaration?: Spelling;
}

/** The type whose contents are listed under a type's name: itself, or the anonymous one that a typedef names. */
export function bodyOf(type: NamedType): NamedType {
  if (type.kind !== 'typedef') return type;
  const target = unqualified(type.target());
  const isDefinition = (isRecord(target) || target?.kind === 'enum') && target.size !== undefined;
  return isDefinition && target.name === undefined ? target : type;
}

type Contents = Omit<TypeDescription, 'name' | 'language'>;

function recordContents(record: RecordType, allowance: TextAllowance): Contents {
  const layout = layoutOf(record, allowance);
  return {
    kind: layout.variants ? 'enum' : record.kind,
    size: record.size,
    alignment: record.alignment,
    layout,
  };
}

function enumContents(type: EnumType, allowance: TextAllowance): Contents {
  return {
    kind: 'enum',
    size: type.size,
    isScoped: type.isScoped,
    target: type.underlying && allowance.spell(type.underlying(), type.language),
    enumerators: type
      .enumerators()
      .map(({ name, value }) => ({ name: shownName(name), value: String(value) })),
  };
}

/** Describes the types of one object. Any number of typedefs may name one body, whose description they then share. */
export class TypeDescriber {
  private readonly bodies = new Map<NamedType, Contents>();

  constructor(private readonly allowance: TextAllowance) {}

  describe(type: NamedType, name: string): TypeDescription {
    const { language, source, isLocal } = type;
    const body = bodyOf(type);
    const isNamedByTypedef = body !== type || undefined;
    return { name, language, source, isLocal, isNamedByTypedef, ...this.contentsOf(body) };
  }

  private contentsOf(body: NamedType): Contents {
    if (body.kind === 'typedef') {
      const target = body.target();
      return {
        kind: 'typedef',
        size: sizeOf(target),
        target: this.allowance.spell(target, body.language),
        declaration: this.allowance.spell(target, body.language, body.name),
      };
    }
    const contents =
      this.bodies.get(body) ??
      (body.kind === 'enum' ? enumContents(body, this.allowance) : recordContents(body, this.allowance));
    this.bodies.set(body, contents);
    return contents;
  }
}
