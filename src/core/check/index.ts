// Finds the faults that decoding a library alone does not show, because its members must be decoded too. This file
// walks the members. `symbol-index.ts` compares them with the archive's index, and `targets.ts`,
// `build-conflicts.ts` and `debug-info.ts` with one another.
import { once } from '../base/once';
import type { Task } from '../base/task';
import { counted, quote } from '../base/text';
import type { Format } from '../decode/format';
import { HEAD_BYTES } from '../decode/identity';
import type { MemberWalk } from '../decode/member-walk';
import { outermostDiagnostic } from '../decode/nested-files';
import { architectureText, type Architecture } from '../model/architecture';
import { contentsAs, objectOf } from '../model/contents';
import { commonFaults, diagnose, DiagnosticList, type Diagnostic } from '../model/diagnostic';
import { memberDefect, type Library } from '../model/library';
import { BuildConflicts } from './build-conflicts';
import type { TypeConflictCheck } from './debug-info';
import { IndexCheck } from './symbol-index';
import { TargetTally, type TargetGroup } from './targets';

const MAX_REPORTED_TARGETS = 8;

const loadDebugChecks = once(() => import('./debug-info'));

function targetText({ architecture }: TargetGroup): string {
  return (architecture.littleEndian ? 'little-endian ' : '') + architectureText(architecture);
}

function mixedTargetsWarning(minority: TargetGroup, majority: TargetGroup): Diagnostic {
  const { count, example } = minority;
  const message = `${counted(count, 'object')}, such as ${quote(example.name)}, for ${targetText(minority)}; ${counted(majority.count, 'other')} for ${targetText(majority)}.`;
  return diagnose(commonFaults.mixedTargets, example.offset, 4, message);
}

export interface CheckDepth {
  /** Debug information takes longer to read than all the rest of a library. */
  readsDebugInfo: boolean;
}

const EVERYTHING: CheckDepth = { readsDebugInfo: true };

/**
 * Compares a library with its members. The caller decodes each member and adds it, and then asks for the diagnostics.
 */
export class CrossCheck {
  private readonly targets = new TargetTally();
  private readonly targetsByKind = new Map<string, Architecture | undefined>();
  private readonly builds = new BuildConflicts();
  private readonly index?: IndexCheck;
  private readonly format?: Format;
  private types?: TypeConflictCheck;
  /** What the library's own format finds wrong with the members. */
  private readonly memberFaults = new DiagnosticList();

  constructor(
    private readonly library: Library,
    private readonly walk: MemberWalk,
    private readonly depth = EVERYTHING,
  ) {
    const archive = contentsAs(library, 'archive');
    if (archive?.indexRule) this.index = new IndexCheck(archive, archive.indexRule, walk.task);
    if (archive) this.format = walk.decoder.registry.identify(library.source.read(0, HEAD_BYTES))?.format;
  }

  async add(position: number, inner: Library): Promise<void> {
    const { library } = this;
    const member = library.members.at(position)!;
    // The slices of a universal file differ on purpose.
    if (library.contents.kind !== 'universal') {
      this.targets.add(member, this.targetOf(inner));
      await this.builds.add(member, inner);
      if (this.depth.readsDebugInfo && objectOf(inner)?.debugInfo) {
        this.types ??= new (await loadDebugChecks()).TypeConflictCheck(library, this.walk);
        await this.types.add({ library: inner, path: [{ library, member, position }] });
      }
    }
    const fault = this.format?.checkMember?.(library, member, inner);
    // The index disagrees with a faulty member as a matter of course, and making it anew would not help.
    if (fault) this.memberFaults.add(fault);
    else await this.index?.add(member, inner);
  }

  /** Objects of one format and architecture have one target, so only the first of them is read again for it. */
  private targetOf(inner: Library): Architecture | undefined {
    const object = objectOf(inner);
    const key =
      object && `${inner.format} ${object.architecture.bits} ${architectureText(object.architecture)}`;
    if (key !== undefined && this.targetsByKind.has(key)) return this.targetsByKind.get(key);
    const target = this.walk.decoder.registry.architectureOf(inner.source);
    if (key !== undefined) this.targetsByKind.set(key, target);
    return target;
  }

  async diagnostics(): Promise<Diagnostic[]> {
    const [majority, ...minorities] = this.targets.toArray();
    const mixed = minorities
      .slice(0, MAX_REPORTED_TARGETS)
      .map((minority) => mixedTargetsWarning(minority, majority!));
    return [
      ...this.memberFaults.toArray(),
      ...mixed,
      ...this.builds.diagnostics(),
      ...((await this.types?.diagnostics()) ?? []),
      ...(this.index?.diagnostics.toArray() ?? []),
    ];
  }
}

/** The diagnostics of a file itself, with those of its debug information, which decoding does not read. */
async function ownDiagnostics(
  library: Library,
  depth: CheckDepth,
  task: Task,
): Promise<readonly Diagnostic[]> {
  if (!depth.readsDebugInfo || !objectOf(library)?.debugInfo) return library.diagnostics;
  return [...library.diagnostics, ...(await (await loadDebugChecks()).debugInfoDamage(library, task))];
}

/** Every diagnostic of a library and of its members at any depth, at the library's own offsets. */
export async function checkDeeply(
  library: Library,
  walk: MemberWalk,
  depth = EVERYTHING,
): Promise<Diagnostic[]> {
  const keyOf = ({ code, offset }: Diagnostic): string => `${code}@${offset}`;
  // A decoder may have looked into a member itself, and the faults that it found there must not be listed twice.
  const known = new Set(library.diagnostics.map(keyOf));
  const found = new DiagnosticList();
  const crossCheck = new CrossCheck(library, walk, depth);
  for (let position = 0; position < library.members.length && !walk.refusal; position++) {
    const member = library.members.at(position)!;
    if (memberDefect(library, member)) continue;
    const inner = await walk.open(library, member);
    await crossCheck.add(position, inner);
    const nested = { library: inner, path: [{ library, member, position }] };
    const diagnostics =
      inner.members.length > 0
        ? await checkDeeply(inner, walk, depth)
        : await ownDiagnostics(inner, depth, walk.task);
    for (const diagnostic of diagnostics) {
      const moved = outermostDiagnostic(nested, diagnostic);
      if (!known.has(keyOf(moved))) found.add(moved);
    }
  }
  return [
    ...(await ownDiagnostics(library, depth, walk.task)),
    ...found.toArray(),
    ...(await crossCheck.diagnostics()),
  ];
}
