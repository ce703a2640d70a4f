// Hands the debug areas of an AOF object to the reader of their format, which is loaded only when it is needed.
import { once } from '../../core/base/once';
import { items } from '../../core/base/sequence';
import type { InputFile } from '../../core/decode/input-file';
import type { DebugInfo, DebugInfoReader } from '../../core/model/debug-info';
import type { Node } from '../../core/model/node';
import type { ObjectFile, Section } from '../../core/model/object';

/** ASD tables start with a word whose low half is this code of a section item. */
const ASD_SECTION_ITEM = 1;
/** The areas to which the compilers and the assembler write ASD. They count as ASD even if their start is damaged. */
const ASD_AREA_NAMES = ['C$$debug', 'DEBUG_AREA'];

const loadAsd = once(() => import('../asd'));
const loadAsdOutline = once(() => import('../asd/outline'));

export function isAsdArea(file: InputFile, { kind, name, offset, bytes }: Section): boolean {
  if (kind !== 'debug' || name.startsWith('.') || bytes.size < 4) return false;
  if (ASD_AREA_NAMES.includes(name)) return true;
  return (file.cursor(offset).u32('Length and code', '') & 0xffff) === ASD_SECTION_ITEM;
}

export function debugInfoReader(file: InputFile, object: ObjectFile): DebugInfoReader {
  let read: { info: DebugInfo | undefined } | undefined;
  return async (task) => {
    if (read) return read.info;
    const areas = [...items(object.sections)].filter((area) => isAsdArea(file, area));
    const info = areas.length > 0 ? await (await loadAsd()).readAsd(object, file, areas, task) : undefined;
    return (read ??= { info }).info;
  };
}

/** Gives the children of the node for an area's contents, if they are debug tables. */
export function debugAreaChildren(file: InputFile, area: Section): Node['children'] {
  if (!isAsdArea(file, area)) return undefined;
  const range = { offset: area.offset, size: area.bytes.size };
  return async (task) => (await loadAsdOutline()).asdNodes(file, range, task);
}
