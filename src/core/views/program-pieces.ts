// Cuts what one object adds to the program into symbols and the rest of its sections, so that each byte counts once.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import type { ObjectWeight } from '../link/weight';
import { isGlobal, isLabel, type ObjectSymbol, type Section } from '../model/object';
import { inferSizes } from '../symbols/sizes';

/** A symbol or, without `symbol`, the bytes of a section that no symbol covers. */
export interface ProgramPiece {
  section: Section;
  /** The section's position in its object. */
  position: number;
  symbol?: ObjectSymbol;
  size: number;
}

interface SymbolExtent {
  symbol: ObjectSymbol;
  start: number;
  end: number;
}

/** For each section's position, its symbols in the order of their addresses. A global one precedes its local aliases. */
async function extentsBySection(
  { owner: { object } }: ObjectWeight,
  symbols: readonly ObjectSymbol[],
  task: Task,
): Promise<Map<number, SymbolExtent[]>> {
  const inferred = await inferSizes(object, task, (symbol) => !isLabel(symbol, object.toolchain));
  const extents: SymbolExtent[] = [];
  await task.each(symbols.length, (position) => {
    const symbol = symbols[position]!;
    const { section, sectionOffset: start = -1, size = inferred[position]! } = symbol;
    const isNamed = symbol.kind !== 'section' && !isLabel(symbol, object.toolchain);
    if (isNamed && section !== undefined && start >= 0 && size > 0)
      extents.push({ symbol, start, end: start + size });
  });
  const localRank = (index: number): number => Number(!isGlobal(extents[index]!.symbol));
  const order = await task.sortedIndexes(
    extents.length,
    (a, b) => extents[a]!.start - extents[b]!.start || localRank(a) - localRank(b),
  );
  const bySection = new Map<number, SymbolExtent[]>();
  for (const index of order) addTo(bySection, extents[index]!.symbol.section!, extents[index]!);
  return bySection;
}

/** `symbols` are all of the object's symbols. The sizes of the pieces add up to the object's weight. */
export async function piecesOf(
  weight: ObjectWeight,
  symbols: readonly ObjectSymbol[],
  task: Task,
): Promise<ProgramPiece[]> {
  const bySection = await extentsBySection(weight, symbols, task);
  const pieces: ProgramPiece[] = [];
  for (const { section, position, size, common } of weight.sections) {
    if (task.due) await task.pause();
    // Once the linker has merged or dropped parts of a section, its symbols no longer tell what is left of it.
    const isDivisible = !common && size === section.memorySize;
    let rest = size;
    let covered = 0;
    for (const { symbol, start, end } of isDivisible ? (bySection.get(position) ?? []) : []) {
      const own = Math.min(end, size) - Math.max(start, covered);
      if (own <= 0) continue;
      pieces.push({ section, position, symbol, size: own });
      covered = end;
      rest -= own;
    }
    if (rest > 0) pieces.push({ section, position, symbol: common, size: rest });
  }
  return pieces;
}
