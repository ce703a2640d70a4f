import { counted, hex, quote } from '../../core/base/text';
import type { InputFile } from '../../core/decode/input-file';
import { contiguousNodes, type Node } from '../../core/model/node';
import type { LibrarySymbol } from '../../core/model/symbol';
import type { Chunk } from '../chunk-file/table';
import { AREA, areaFlags, relocationOf } from './attributes';
import { faults } from './faults';
import { readRelocation, RELOCATION_SIZE, type AreaHeader } from './records';

export interface Area extends AreaHeader {
  name: string;
  headerOffset: number;
}

interface PlacedArea extends Area {
  offset: number;
  storedSize: number;
}

export interface AreaContext {
  version: number;
  areas: Area[];
  declaredSymbols: number;
  symbolAt: (index: number) => LibrarySymbol | undefined;
}

/** Nothing records where the areas are, so their sizes are added up. */
function place(areas: Area[], chunk: Chunk, unstored: number): { placed: PlacedArea[]; size: number } {
  let size = 0;
  const placed = areas.map((area) => {
    const storedSize = area.attributes & unstored ? 0 : area.size;
    const offset = chunk.offset + size;
    size += storedSize + area.relocationCount * RELOCATION_SIZE;
    return { ...area, offset, storedSize };
  });
  return { placed, size };
}

/** Checks `OBJ_AREA` against the area headers, and gives its outline. */
export async function readAreas(
  file: InputFile,
  chunk: Chunk,
  context: AreaContext,
): Promise<Node['children']> {
  // By the specification a common reference stores no bytes, but the SDT assembler stores them.
  const usual = place(context.areas, chunk, AREA.zeroFilled);
  const specified =
    usual.size === chunk.size ? usual : place(context.areas, chunk, AREA.zeroFilled | AREA.commonReference);
  const { placed, size } = specified.size === chunk.size ? specified : usual;
  if (size !== chunk.size) {
    const message = `The areas and relocations take ${counted(size, 'byte')}, but OBJ_AREA at ${hex(chunk.offset)} has ${chunk.size}.`;
    file.report(size > chunk.size ? faults.invalid : faults.areaSize, chunk.offset, chunk.size, message);
  }
  const end = Math.min(chunk.offset + chunk.size, file.size);
  const storedRelocations = (area: PlacedArea): number =>
    Math.max(
      0,
      Math.min(area.relocationCount, Math.floor((end - area.offset - area.storedSize) / RELOCATION_SIZE)),
    );

  for (const area of size > chunk.size ? [] : placed) {
    const cursor = file.cursor(area.offset + area.storedSize);
    await file.task.each(storedRelocations(area), () => {
      const { offset, word } = readRelocation(cursor);
      const { target } = relocationOf(word, offset);
      const count = target?.kind === 'symbol' ? context.declaredSymbols : placed.length;
      if (!target || target.index < count) return;
      const at = cursor.offset - RELOCATION_SIZE;
      const message = `The relocation at ${hex(at)} in ${quote(area.name)} refers to ${target.kind} ${target.index}; the object has ${count}.`;
      file.report(faults.invalid, at, RELOCATION_SIZE, message);
    });
    if (file.task.due) await file.task.pause();
  }

  function relocationNode(area: PlacedArea, index: number): Node {
    const at = area.offset + area.storedSize + index * RELOCATION_SIZE;
    const { offset, word } = readRelocation(file.cursor(at));
    const { target, flags } = relocationOf(word, offset);
    const symbol = target?.kind === 'symbol' ? context.symbolAt(target.index) : undefined;
    const targetArea = target ? (target.kind === 'area' ? placed[target.index] : undefined) : area;
    const heading = {
      label: `At ${hex(offset)}`,
      about: 'Tells the linker to patch one field with the address of a symbol or area.',
      value: symbol?.name ?? targetArea?.name ?? `missing ${target?.kind} ${target?.index}`,
      meaning: flags.join(', '),
      link: symbol?.offset ?? targetArea?.headerOffset,
    };
    return file.node(heading, at, RELOCATION_SIZE, (c) =>
      readRelocation(c, area.storedSize ? area.offset : undefined),
    );
  }

  function areaNode(area: PlacedArea): Node {
    const { name, offset, storedSize, relocationCount } = area;
    const parts: Node[] = [
      { label: 'Contents', about: "The area's code or data.", offset, size: storedSize },
      {
        label: 'Relocations',
        about: 'The places in the area that the linker must patch.',
        region: 'directory',
        offset: offset + storedSize,
        size: relocationCount * RELOCATION_SIZE,
        meaning: counted(relocationCount, 'relocation'),
        children: () => contiguousNodes(storedRelocations(area), (index) => relocationNode(area, index)),
      },
    ];
    return {
      label: name,
      about: 'One area: a unit of code or data that the linker places whole.',
      offset,
      size: storedSize + relocationCount * RELOCATION_SIZE,
      meaning: areaFlags(area.attributes, context.version).join(', '),
      children: () => parts.filter((part) => part.size > 0),
    };
  }

  const stored = placed.filter((area) => area.offset < end && area.storedSize + area.relocationCount > 0);
  return () => contiguousNodes(stored.length, (index) => areaNode(stored[index]!));
}
