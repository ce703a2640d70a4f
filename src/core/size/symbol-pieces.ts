// Makes a piece of each symbol of an object that takes room, in the file or in memory.
import type { Task } from '../base/task';
import { available, type ByteRange } from '../bytes/source';
import { isLabel, type ObjectFile } from '../model/object';
import type { SectionColumns } from '../model/section-columns';
import type { SymbolColumns } from '../model/symbol-columns';
import { symbolColumnsOf } from '../symbols/columns';
import { inferSizes } from '../symbols/sizes';
import { sizeKindOf, type SizeKind, type SizePiece } from './piece';

function kindOf(symbols: SymbolColumns, position: number, sections: SectionColumns): SizeKind | undefined {
  if (symbols.unusual.get(position)?.body) return 'code';
  if (symbols.definitions[position] === 'common') return 'zero-filled';
  const section = symbols.sections[position];
  const sectionKind = section === undefined ? undefined : sections.kinds[section];
  return sectionKind && sizeKindOf(sectionKind);
}

/** The bytes that the file has of a symbol. One that has none is placed at its record. */
function rangeOf(
  symbols: SymbolColumns,
  position: number,
  size: number,
  sections: SectionColumns,
): ByteRange {
  const body = symbols.unusual.get(position)?.body;
  if (body) return body;
  const section = symbols.sections[position];
  const offset = symbols.sectionOffsets[position] ?? -1;
  const stored =
    section === undefined || offset < 0 ? 0 : available(sections.storedSizes[section] ?? 0, offset, size);
  if (stored === 0) return { offset: symbols.recordOffsets[position]!, size: 0 };
  return { offset: sections.offsets[section!]! + offset, size: stored };
}

/** The pieces have yet to claim their bytes. Global symbols come first, so that they win over their local aliases. */
export async function symbolPieces(
  object: ObjectFile,
  sections: SectionColumns,
  task: Task,
): Promise<SizePiece[]> {
  const { toolchain } = object;
  const symbols = await symbolColumnsOf(object, task);
  const lacksSizes = symbols.sections.some(
    (section, position) => section !== undefined && symbols.sizes[position] === undefined,
  );
  const inferred = lacksSizes ? await inferSizes(object, task, (symbol) => !isLabel(symbol, toolchain)) : [];
  const globals: SizePiece[] = [];
  const locals: SizePiece[] = [];
  const countedAddresses = new Set<string>();

  function addPiece(position: number, kind: SizeKind): void {
    const name = symbols.names[position]!;
    const binding = symbols.bindings[position]!;
    const section = symbols.sections[position];
    const hasSection = section !== undefined && section < sections.kinds.length;
    if (isLabel({ name, binding, kind: symbols.kinds[position]! }, toolchain)) return;
    if (hasSection && name === sections.nameOf(section)) return;
    const size = symbols.sizes[position] ?? (inferred[position] || 0);
    let memorySize = 0;
    // Claiming gives stored bytes to only one of several aliases. Zero-filled variables have no bytes to claim, so
    // their aliases are recognised by address.
    if (kind === 'zero-filled' && size > 0) {
      const address = hasSection ? `${section}:${symbols.sectionOffsets[position] ?? -1}` : name;
      if (!countedAddresses.has(address)) memorySize = size;
      countedAddresses.add(address);
    }
    const range = rangeOf(symbols, position, size, sections);
    (binding === 'local' ? locals : globals).push({
      name,
      kind,
      size: 0,
      memorySize,
      range,
      symbol: position,
    });
  }

  await task.inRuns(symbols.names.length, (start, end) => {
    for (let position = start; position < end; position++) {
      const kind = kindOf(symbols, position, sections);
      if (kind) addPiece(position, kind);
    }
  });
  return globals.concat(locals);
}
