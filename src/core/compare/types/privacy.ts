// Decides which of the types that exports reach are private: opaque handles, the hidden parts of classes, and what
// lies behind those. Debug information does not say which headers callers get, so it takes evidence. Only the old
// build counts, since that is the one against which callers were compiled.
import { addTo } from '../../base/sequence';
import type { Task } from '../../base/task';
import { isRecord, resolved } from '../../debug/type-chain';
import { pathName } from '../../decode/nested-files';
import type { NamedType } from '../../model/debug-types';
import { isBody } from './build-types';
import { fileNameOf, isTemplateInstance, originOf } from './names';
import { isExportPair, type Reach, type TypePair } from './reach';
import { declaredParameters, type MaybeVoid } from './type-uses';

const PRIVATE_WORDS = ['internal', 'internals', 'private', 'priv', 'impl', 'pimpl', 'opaque'];
const MAX_WRAPPERS = 256;

/** "key_private" does, and "private_key" does not. */
function saysPrivate(name: string): boolean {
  const words = name
    .split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/)
    .filter(Boolean)
    .map((word) => word.toLowerCase());
  return words[0] === 'internal' || PRIVATE_WORDS.includes(words.at(-1) ?? '');
}

function isInPrivateHeader({ source }: NamedType): boolean {
  const [folder = '', file = ''] = `/${source!.file.name}`.split(/[/\\]/).slice(-2);
  const stem = file.replace(/\.\w+$/, '');
  return saysPrivate(stem) || stem.endsWith('_p') || PRIVATE_WORDS.includes(folder);
}

/** A record that embeds a type has its definition, so it is no sign that callers lack that. */
function embeds({ uses }: TypePair, target: TypePair): boolean {
  return uses.some(({ type, holding }) => type === target && holding !== 'pointed at');
}

export class Privacy {
  private readonly publicTypes = new Set<TypePair>();
  /** For each private type, a sentence with the evidence. */
  private readonly evidence = new Map<TypePair, string>();
  /** By the name of a record: the typedefs in headers that stand for it or point at it. */
  private readonly typedefs = new Map<string, NamedType[]>();
  /** By the name of a record: a function that gives callers a pointer to it without being given one. */
  private readonly makers = new Map<string, string>();
  /** By the name of a record: a function that takes a pointer to it. */
  private readonly takers = new Map<string, string>();
  /** By the name of a header: an opaque record that it defines, which shows that callers do not get it. */
  private readonly hiddenHeaders = new Map<string | undefined, string>();

  private constructor(private readonly reach: Reach) {}

  static async of(reach: Reach, task: Task): Promise<Privacy> {
    const privacy = new Privacy(reach);
    await privacy.gatherEvidence(task);
    await privacy.findHiddenHeaders(task);
    await privacy.findPublicTypes(task);
    return privacy;
  }

  /** A sentence on why callers never see the type's definition, or undefined if they may. */
  whyPrivate(type: TypePair): string | undefined {
    return this.publicTypes.has(type) ? undefined : this.evidence.get(type);
  }

  /** The name of the record that lies behind a type, and the number of pointers on the way. */
  private recordBehind(type: MaybeVoid): { name?: string; pointers: number } {
    let pointers = 0;
    for (type = resolved(type); type && 'target' in type && pointers <= 2; pointers++)
      type = resolved(type.target());
    return { name: isBody(type) ? this.reach.builds.before.listed(type).name : undefined, pointers };
  }

  private async gatherEvidence(task: Task): Promise<void> {
    const { exports, builds } = this.reach;
    const { headerTypedefs } = builds.before;
    await task.each(headerTypedefs.length, (index) => {
      const typedef = headerTypedefs[index]!;
      const { name } = this.recordBehind(typedef);
      if (name !== undefined && !isTemplateInstance(typedef.name)) addTo(this.typedefs, name, typedef);
    });
    await task.each(exports.length, (index) => {
      const definition = exports[index]!.before.definition!;
      if (definition.kind !== 'function') return;
      const parameters = declaredParameters(definition.type!).map(({ type }) => this.recordBehind(type()));
      const result = this.recordBehind(definition.type!.result());
      const taken = definition
        .type!.parameters.map(({ type }) => this.recordBehind(type()))
        .filter(({ pointers }) => pointers === 1);
      const given = [
        ...parameters.filter(({ pointers }) => pointers === 2),
        ...(result.pointers === 1 ? [result] : []),
      ];
      for (const { name } of taken)
        if (name && !this.takers.has(name)) this.takers.set(name, definition.name);
      for (const { name } of given)
        if (name && !this.makers.has(name) && !taken.some((other) => other.name === name))
          this.makers.set(name, definition.name);
    });
  }

  private findHiddenHeaders(task: Task): Promise<void> {
    const { types } = this.reach;
    return task.each(types.length, (index) => {
      const type = types[index]!;
      const file = fileNameOf(type.before);
      if (
        originOf(type.before) === 'header' &&
        !this.hiddenHeaders.has(file) &&
        this.whyOpaque(type) !== undefined
      )
        this.hiddenHeaders.set(file, type.name!);
    });
  }

  private async findPublicTypes(task: Task): Promise<void> {
    const { publicTypes, evidence } = this;
    const users: Pick<TypePair, 'uses'>[] = [...this.reach.exports];
    await task.repeat(() => {
      const user = users.pop();
      for (const { type, holding } of user?.uses ?? []) {
        if (publicTypes.has(type)) continue;
        const reason = holding === 'pointed at' ? (evidence.get(type) ?? this.whyOpaque(type)) : undefined;
        if (reason !== undefined) {
          evidence.set(type, reason);
        } else {
          publicTypes.add(type);
          users.push(type);
        }
      }
      return user !== undefined;
    });
    const behind = [...evidence.keys()]
      .filter((type) => !publicTypes.has(type))
      .map((type) => ({ type, handle: type.name }));
    await task.repeat(() => {
      const next = behind.pop();
      for (const { type } of next?.type.uses ?? []) {
        if (publicTypes.has(type) || evidence.has(type)) continue;
        evidence.set(type, `Exports reach it only through private types, such as ${next!.handle}.`);
        behind.push({ type, handle: next!.handle });
      }
      return next !== undefined;
    });
  }

  /** A typedef or a record that points at a type from another header. Smart pointers may lie between. */
  private pointerFromHeader(pair: TypePair, file: string | undefined): NamedType | undefined {
    const isElsewhere = (type: NamedType): boolean =>
      originOf(type) === 'header' && fileNameOf(type) !== file && !isInPrivateHeader(type);
    const typedef = this.typedefs.get(pair.name!)?.find(isElsewhere);
    if (typedef) return typedef;
    const wrapped = new Set([pair]);
    for (const { users } of wrapped) {
      for (const user of users) {
        if (isExportPair(user)) continue;
        const holder = this.reach.builds.before.listed(user.before);
        if (user.name === undefined || isTemplateInstance(user.name)) {
          if (wrapped.size < MAX_WRAPPERS) wrapped.add(user);
        } else if (isElsewhere(holder) && !embeds(user, pair)) {
          return holder;
        }
      }
    }
    return undefined;
  }

  private whyOpaque(pair: TypePair): string | undefined {
    const { name, before } = pair;
    const origin = originOf(before);
    if (name === undefined || !isRecord(before) || origin === 'system header') return undefined;
    // An instance of a template is as public as its arguments, and the walk goes on to those.
    if (isTemplateInstance(name) && origin !== 'source file') return undefined;
    const file = fileNameOf(before);
    const holder = this.pointerFromHeader(pair, file);
    // A C++ compiler leaves out definitions that it has seen, so there a declaration proves nothing.
    const declarer = before.language === 'C' ? this.reach.builds.before.declarerOf(name) : undefined;
    const maker = this.makers.get(name);
    const taker = this.takers.get(name);
    const pointedAt = holder && `${holder.name ?? 'a type'} in ${fileNameOf(holder)} only refers to it`;
    const handedOut = maker && taker && `callers get a pointer to it from ${maker} and hand that to ${taker}`;
    const declared = declarer && `${pathName({ path: declarer }) || 'another unit'} only declares it`;
    const because = (...clauses: string[]): string => `It is ${clauses.join(', and ')}.`;

    if (origin === 'source file') {
      const clause = pointedAt ?? handedOut ?? declared;
      return clause && because(`defined in ${file}, which is no header`, clause);
    }
    if (origin === undefined) return handedOut && declared && because(`a handle: ${handedOut}`, declared);
    const clause = pointedAt ?? handedOut;
    if (clause && isInPrivateHeader(before))
      return because(`defined in ${file}, whose path marks it as internal`, clause);
    if (pointedAt && saysPrivate(name.split('::').at(-1)!))
      return because('marked as internal by its name', `defined in ${file}, while ${pointedAt}`);
    if (!pointedAt || !declared) return undefined;
    if (handedOut) return because(`defined in ${file}, while ${pointedAt}`, handedOut, declared);
    const neighbour = this.hiddenHeaders.get(file);
    return (
      neighbour && because(`defined in ${file} beside the private ${neighbour}, while ${pointedAt}`, declared)
    );
  }
}
