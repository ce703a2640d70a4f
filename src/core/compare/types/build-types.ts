// What the objects of one build, for one architecture, say of their exports and types. Each distinct definition is kept
// once, however many objects repeat it.
import { addTo } from '../../base/sequence';
import type { Task } from '../../base/task';
import { bodyOf } from '../../debug/description';
import { Fingerprints, Numbering } from '../../debug/fingerprint';
import { fullPathOf } from '../../debug/source-path';
import { isRecord, resolved, unqualified } from '../../debug/type-chain';
import type { MemberStep } from '../../decode/nested-files';
import type { DebugInfo, Definition } from '../../model/debug-info';
import type { DebugType, EnumType, NamedType, RecordType, Typedef } from '../../model/debug-types';
import type { ObjectSymbol } from '../../model/object';
import { TypeCopier } from './detached-types';
import { comparableName, originOf } from './names';

/** A type that has contents of its own. */
export type Body = RecordType | EnumType;

export const isBody = (type: DebugType | undefined): type is Body => isRecord(type) || type?.kind === 'enum';

export interface Export {
  /** The stored name of its symbol. */
  symbol: string;
  path: MemberStep[];
  /** It is absent unless the debug information gives its type. */
  definition?: Definition;
  /** Set if the definition has another name than the symbol, which only shares its address. */
  isAlias?: boolean;
}

export class BuildTypes {
  /** By their stored names. Several members may define one name. */
  readonly exports = new Map<string, Export[]>();
  /** The typedefs that the library's own headers declare. */
  readonly headerTypedefs: Typedef[] = [];
  private readonly shared = new Map<string, NamedType>();
  private readonly numbering = new Numbering();
  private readonly paths = new Map<NamedType, MemberStep[]>();
  private readonly definitions = new Map<string, Body[]>();
  private readonly declarers = new Map<string, MemberStep[]>();
  /** For each anonymous body, the typedef under whose name it is listed. */
  private readonly namers = new Map<Body, Typedef>();

  /** Takes the exports of an object, the types that they reach, and `more` types. Gives true if any export has a type. */
  async add(
    { path, info, more }: { path: MemberStep[]; info?: DebugInfo; more: readonly NamedType[] },
    symbols: readonly ObjectSymbol[],
    task: Task,
  ): Promise<boolean> {
    const fingerprints = new Fingerprints(this.numbering);
    const added: NamedType[] = [];
    const copier = new TypeCopier((original, copy) => {
      if (original.name === undefined) return copy;
      const key = keyOf(original, fingerprints);
      if (!this.shared.has(key)) {
        this.shared.set(key, copy);
        added.push(copy);
      }
      return this.shared.get(key)!;
    });
    let hasTypes = false;
    for (const symbol of symbols) {
      if (task.due) await task.pause();
      const described = describe(symbol, await info?.definitionOf(symbol, task), copier);
      hasTypes ||= described !== undefined;
      addTo(this.exports, symbol.name, { symbol: symbol.name, path, ...described });
    }
    // Another member may only declare what this one defines.
    await task.each(more.length, (index) => {
      const type = more[index]!;
      if (type.name !== undefined && !type.isLocal && originOf(type) !== 'system header')
        copier.reference(() => type);
    });
    await copier.finish(task);
    await task.each(added.length, (index) => this.enter(added[index]!, path));
    return hasTypes;
  }

  /** The type under whose name a body is listed: itself, or its typedef. */
  listed(body: Body): NamedType {
    return this.namers.get(body) ?? body;
  }

  /** The steps to the first member that has a type. */
  pathOf(type: NamedType): MemberStep[] | undefined {
    return this.paths.get(type);
  }

  definitionsOf(name: string | undefined): readonly Body[] {
    return (name !== undefined && this.definitions.get(comparableName(name))) || [];
  }

  /** The steps to a member that declares a name without defining it. */
  declarerOf(name: string): MemberStep[] | undefined {
    return this.declarers.get(comparableName(name));
  }

  knows(name: string): boolean {
    return this.definitionsOf(name).length > 0 || this.declarerOf(name) !== undefined;
  }

  /** The record behind a type's typedefs, or its definition in another member if this one only declares it. */
  recordOf(type: DebugType | undefined): RecordType | undefined {
    const record = resolved(type);
    if (!isRecord(record)) return undefined;
    return record.size === undefined ? this.definitionsOf(this.listed(record).name).find(isRecord) : record;
  }

  private enter(type: NamedType, path: MemberStep[]): void {
    this.paths.set(type, path);
    const body = type.kind === 'typedef' ? unqualified(type.target()) : type;
    if (type.kind === 'typedef' && originOf(type) === 'header') this.headerTypedefs.push(type);
    if (!isBody(body)) return;
    if (type.kind === 'typedef') {
      if (body.name !== undefined || this.namers.has(body)) return;
      this.namers.set(body, type);
    }
    const name = comparableName(type.name!);
    if (body.size === undefined) this.declarers.set(name, this.declarers.get(name) ?? path);
    else if (!type.isLocal) addTo(this.definitions, name, body);
  }
}

/** Equal keys mean one type. Types of one name and layout from different files may still point to different ones. */
function keyOf(type: NamedType, fingerprints: Fingerprints): string {
  const body = bodyOf(type);
  const isDeclaration = body.kind !== 'typedef' && body.size === undefined;
  const file = type.source && !isDeclaration ? fullPathOf(type.source.file) : '';
  return `${type.kind} ${fingerprints.ofDefinition(body)} ${type.name}\n${file}`;
}

function describe(
  symbol: ObjectSymbol,
  original: Definition | undefined,
  copier: TypeCopier,
): Pick<Export, 'definition' | 'isAlias'> | undefined {
  if (!original?.type) return undefined;
  const isAlias = !symbol.name.includes(original.linkageName ?? original.name.split('::').at(-1)!);
  // Rust's compiler merges functions with equal code, whatever their types.
  if (isAlias && original.language === 'Rust') return undefined;
  const definition: Definition =
    original.kind === 'function'
      ? { ...original, type: copier.signature(original.type), ranges: [] }
      : { ...original, type: copier.reference(original.type) };
  return { definition, isAlias };
}
