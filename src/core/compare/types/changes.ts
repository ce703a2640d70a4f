// Words what the walk through two builds found as changes.
import type { Task } from '../../base/task';
import { compareText, counted } from '../../base/text';
import { TypeDescriber } from '../../debug/description';
import { spellDefinition } from '../../debug/spelling';
import type { TextAllowance } from '../../debug/text-allowance';
import { typeLines } from '../../debug/type-text';
import type { Demangle } from '../../demangle';
import type { Definition } from '../../model/debug-info';
import type { Change, ChangedVersion, Side, Versions } from '../change';
import { makeshiftNameOf } from './names';
import { Privacy } from './privacy';
import { isExportPair, type ExportPair, type Reach, type TypePair } from './reach';
import { callersSpelling } from './signatures';

/** One insertion moves every later field, and the layouts beside the message show them all. */
const MAX_SENTENCES = 8;
const MAX_REACHED_BY = 1000;
const UNNAMED = '/* unnamed */';

/** The last sentence is kept, since it is the one on the size. */
function firstSentences(sentences: readonly string[]): string[] {
  if (sentences.length <= MAX_SENTENCES + 1) return [...sentences];
  const more = `There are ${counted(sentences.length - MAX_SENTENCES, 'more difference')}.`;
  return [...sentences.slice(0, MAX_SENTENCES - 1), sentences.at(-1)!, more];
}

/** An alias is described by whatever shares its address, so two different ones tell nothing of the symbol. */
export function isMisdescribed({ before, after, breaking }: ExportPair): boolean {
  const hasAlias = before.isAlias === true || after.isAlias === true;
  return breaking.length > 0 && hasAlias && before.definition!.name !== after.definition!.name;
}

export const hasDifferences = ({ breaking, harmless }: TypePair): boolean =>
  breaking.length + harmless.length > 0;

/** The nearest exports that reach a type. */
function exportsReaching(type: TypePair): ExportPair[] {
  const exports: ExportPair[] = [];
  const seen = new Set<ExportPair | TypePair>([type]);
  for (const pair of seen) {
    if (!isExportPair(pair)) for (const user of pair.users) seen.add(user);
    else if (exports.push(pair) > MAX_REACHED_BY) break;
  }
  return exports;
}

function harmlessChangeText({ before, after }: Versions<Definition>): string {
  if (before.kind === 'function')
    return 'The declaration changed, but calls pass the same values in the same way.';
  const isConstant = ({ kind, type }: Definition): boolean => {
    const outermost = kind === 'variable' ? type!() : undefined;
    return outermost?.kind === 'qualified' && outermost.qualifier === 'const';
  };
  const warning = isConstant(after) && !isConstant(before) ? ' A program that writes it would now fail.' : '';
  return `The declaration changed, but the value is stored in the same way.${warning}`;
}

export class ChangeWriter {
  private readonly describer: TypeDescriber;

  constructor(
    private readonly reach: Reach,
    private readonly demangle: Demangle,
    private readonly allowance: TextAllowance,
  ) {
    this.describer = new TypeDescriber(allowance);
  }

  async changes(task: Task): Promise<Change[]> {
    const { exports, types } = this.reach;
    const changes: Change[] = [];
    await task.each(exports.length, (index) => changes.push(...this.exportChanges(exports[index]!)));
    const changed = types.filter(hasDifferences);
    if (changed.length === 0) return changes;
    const privacy = await Privacy.of(this.reach, task);
    // Members that spell a header's path differently each have a copy of its types.
    const distinct = new Map<string, Change>();
    for (const type of changed) {
      if (task.due) await task.pause();
      const change = this.typeChange(type, privacy.whyPrivate(type));
      const key = `${change.name}\n${change.message}`;
      const reachedBy = new Set([...(distinct.get(key)?.reachedBy ?? []), ...change.reachedBy!]);
      distinct.set(key, { ...change, reachedBy: [...reachedBy].sort(compareText) });
    }
    return [...changes, ...distinct.values()];
  }

  private exportChanges(pair: ExportPair): Change[] {
    const before = pair.before.definition!;
    const after = pair.after.definition!;
    const breaking = pair.breaking.length > 0;
    if (before.kind !== after.kind || isMisdescribed(pair)) return [];
    if (!breaking && callersSpelling(before) === callersSpelling(after)) return [];
    const version = (side: Side): ChangedVersion => {
      const line = this.allowance.admitsMore() ? spellDefinition(pair[side].definition!).text : undefined;
      this.allowance.charge(line ?? '');
      return { lines: line === undefined ? [] : [line], path: pair[side].path };
    };
    const message = breaking
      ? firstSentences(pair.breaking).join(' ')
      : harmlessChangeText({ before, after });
    const name = this.demangle(pair.before.symbol);
    return [
      {
        change: 'changed',
        kind: before.kind,
        name,
        breaking,
        message,
        before: version('before'),
        after: version('after'),
      },
    ];
  }

  private typeChange(pair: TypePair, whyPrivate: string | undefined): Change {
    const exports = exportsReaching(pair);
    const name = pair.name ?? makeshiftNameOf(pair.before);
    const version = (side: Side): ChangedVersion => {
      const build = this.reach.builds[side];
      const listed = build.listed(pair[side]);
      const lines = typeLines(this.describer.describe(listed, listed.name ?? pair.name ?? UNNAMED));
      return { lines, path: build.pathOf(listed) ?? exports[0]![side].path };
    };
    const breaks = pair.breaking.length > 0;
    const sentences = firstSentences(breaks ? pair.breaking : pair.harmless);
    if (breaks && whyPrivate !== undefined)
      sentences.push('The type is private, so this breaks no caller.', whyPrivate);
    if (exports.length > MAX_REACHED_BY) sentences.push('More exports reach it than are listed.');
    return {
      change: 'changed',
      kind: 'type',
      name,
      breaking: breaks && whyPrivate === undefined,
      message: sentences.join(' '),
      before: version('before'),
      after: version('after'),
      reachedBy: exports.slice(0, MAX_REACHED_BY).map(({ before }) => this.demangle(before.symbol)),
    };
  }
}
