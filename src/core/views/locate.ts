import { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import type { Item, Outline } from '../decode/outline';
import { memberSource, rangeInParent } from '../model/library';
import type { LibrarySymbol, SymbolAddress } from '../model/symbol';
import { displayText } from './display-text';
import { keyOf, OutlineRows, pathOf } from './outline-rows';
import type { Expansion, Location, Target } from './types';

/** A symbol of the library or of a member, with its record at the library's offsets. */
export async function symbolAt(
  { library, decoder }: Outline,
  { symbol, inMember }: SymbolAddress,
): Promise<LibrarySymbol | undefined> {
  if (inMember === undefined) return library.symbols.at(symbol);
  const member = library.members.at(inMember);
  const inner = member && (await decoder.openMember(library, member, new Task()));
  const found = inner?.symbols.at(symbol);
  return found && { ...found, record: rangeInParent(member!, inner!, found.record) };
}

/** The items from the top down to the one that stands for a target. */
async function trailTo(outline: Outline, target: Target): Promise<Item[]> {
  const { library } = outline;
  const lastByte = library.source.size - 1;
  const spanning = async ({ offset, size }: ByteRange): Promise<Item[]> => {
    const start = Math.min(offset, lastByte);
    const length = Math.max(1, Math.min(size, lastByte + 1 - start));
    const trail = await outline.enclosing(
      start,
      length,
      (item) => item.size === length && item.node.member !== undefined,
    );
    return trail.length > 0 ? trail : outline.enclosing(start, 1);
  };
  switch (target.kind) {
    case 'row':
      return outline.trail(pathOf(target.key));
    case 'bytes':
      return spanning(target);
    case 'symbol': {
      const symbol = await symbolAt(outline, target);
      return symbol ? spanning(symbol.record) : [];
    }
    case 'member': {
      const member = library.members.at(target.member);
      if (!member) return [];
      // A member without bytes of its own is found by the header just before it.
      const isEmpty = !member.absent && memberSource(library, member).size === 0;
      const isMember = (item: Item): boolean => item.node.member === target.member;
      const trail = await outline.enclosing(Math.min(member.offset - Number(isEmpty), lastByte), 1, isMember);
      if (trail.some(isMember)) return trail;
      const exact = await outline.enclosing(Math.min(member.offset, lastByte), 0, isMember);
      return exact.some(isMember) ? exact : trail;
    }
    case 'link': {
      const startsHere = (item: Item): boolean => item.offset === target.offset;
      const trail = await outline.enclosing(
        target.offset,
        1,
        (item) => startsHere(item) && (item.node.member !== undefined || item.size === target.size),
      );
      // A link without a size means the record that starts there, not its first field.
      const [parent, last] = [trail.at(-2), trail.at(-1)];
      const isFirstField = last && parent && startsHere(parent) && last.node.member === undefined;
      return isFirstField && target.size === undefined ? trail.slice(0, -1) : trail;
    }
  }
}

export async function locate(
  outline: Outline,
  target: Target,
  expansion: Expansion,
): Promise<Location | undefined> {
  const trail = outline.root.size > 0 ? await trailTo(outline, target) : [];
  const item = trail.pop();
  if (!item) return undefined;
  const ancestors = Object.fromEntries(
    trail.map((ancestor) => [keyOf(ancestor), displayText(ancestor.node.label)]),
  );
  const rows = await OutlineRows.of(outline, { ...expansion, ...ancestors });
  const rowIndex = rows.indexOf(item.path);
  const { offset, size } = target.kind === 'bytes' ? target : item;
  return { row: rows.at(rowIndex), rowIndex, ancestors, range: { offset, size } };
}
