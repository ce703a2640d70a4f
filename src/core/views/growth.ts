// Reports which members, sections and symbols grew or shrank between two versions of a file.
import type { Task } from '../base/task';
import { compareText, counted, grouped } from '../base/text';
import { SIDES } from '../compare/change';
import { pairMembers, type MemberPair } from '../compare/changed-members';
import type { Decoder } from '../decode/decoder';
import type { Library } from '../model/library';
import { finestParts, SizeMeasure, type SizeGrouping } from '../size';
import { displayText } from './display-text';

/** The size of one named part in each version. A size is absent if that version lacks the part. */
interface Growth {
  name: string;
  before?: number;
  after?: number;
}

const sizeChange = ({ before = 0, after = 0 }: Growth): number => after - before;

function withSign(change: number): string {
  const digits = grouped(Math.abs(change));
  if (change < 0) return `-${digits}`;
  return change > 0 ? `+${digits}` : digits;
}

/** The parts whose size changed, the largest change first. With `pairs`, only those members are measured. */
async function growthBy(
  grouping: SizeGrouping,
  libraries: { before: Library; after: Library },
  decoder: Decoder,
  task: Task,
  pairs?: MemberPair[],
): Promise<Growth[]> {
  const byName = new Map<string, Growth>();
  for (const side of SIDES) {
    const members = pairs && new Set(pairs.flatMap((pair) => pair[side] ?? []));
    const whole = await new SizeMeasure(libraries[side], decoder).by(grouping, task, members);
    const parts = whole.hasParts ? await finestParts(whole, task) : [];
    for (const { name, size, location: place } of parts) {
      // A bracketed name stands for bytes outside any symbol, which the list by member or section accounts for.
      if (grouping === 'symbol' && place?.kind !== 'symbol' && name.startsWith('[')) continue;
      const growth = byName.get(name) ?? { name };
      byName.set(name, { ...growth, [side]: (growth[side] ?? 0) + size });
    }
  }
  return [...byName.values()]
    .filter((growth) => sizeChange(growth) !== 0)
    .sort((a, b) => Math.abs(sizeChange(b)) - Math.abs(sizeChange(a)) || compareText(a.name, b.name));
}

export interface GrowthOptions {
  /** How many changes of each list to name. */
  shown?: number;
  /** For one side of a diff: lists only the symbols that are larger on that side. */
  side?: 'before' | 'after';
}

function growthLine(growth: Growth): string {
  const line = `  ${withSign(sizeChange(growth)).padStart(12)} ${displayText(growth.name)}`;
  if (growth.before === undefined) return `${line} (added)`;
  return growth.after === undefined ? `${line} (removed)` : line;
}

function titledList(title: string, list: Growth[], shown: number): string[] {
  if (list.length === 0) return [];
  const lines = [`  ${title}`, ...list.slice(0, shown).map(growthLine)];
  if (list.length > shown) lines.push(`${' '.repeat(15)}and ${counted(list.length - shown, 'other')}`);
  return lines;
}

function symbolLines(symbols: Growth[], shown: number, side: GrowthOptions['side']): string[] {
  if (!side) return titledList('by symbol', symbols, shown);
  const listsGrown = side === 'after';
  const largerOnSide = symbols.filter((growth) =>
    listsGrown ? sizeChange(growth) > 0 : sizeChange(growth) < 0,
  );
  return titledList(listsGrown ? 'symbols that grew' : 'symbols that shrank', largerOnSide, shown);
}

/** Lists what grew and shrank, the largest change first. Gives no lines if no part changed in size. */
export async function growthLines(
  before: Library,
  after: Library,
  decoder: Decoder,
  task: Task,
  { shown = Infinity, side }: GrowthOptions = {},
): Promise<string[]> {
  const grouping = before.members.length + after.members.length > 0 ? 'member' : 'section';
  const { changed: changedPairs } = await pairMembers({ before, after }, decoder, task);
  const symbols = await growthBy('symbol', { before, after }, decoder, task, changedPairs);
  const parts = await growthBy(grouping, { before, after }, decoder, task);
  const lines = [...titledList(`by ${grouping}`, parts, shown), ...symbolLines(symbols, shown, side)];
  if (lines.length === 0) return [];
  const oldSize = before.source.size;
  const newSize = after.source.size;
  return [
    `size ${grouped(oldSize)} -> ${counted(newSize, 'byte')} (${withSign(newSize - oldSize)})`,
    ...lines,
  ];
}
