// Hands the debug areas of an AOF object to the reader of their format, which is loaded only when it is needed.
import { once } from '../../core/base/once';
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import { objectOf } from '../../core/model/contents';
import type { DebugInfo } from '../../core/model/debug-info';
import type { Node } from '../../core/model/node';
import type { ObjectFile, Section } from '../../core/model/object';
import { debugSectionChildren } from '../dwarf/outline';

/** ASD tables start with a word whose low half is this code of a section item. */
const ASD_SECTION_ITEM = 1;
/** The areas to which the compilers and the assembler write ASD. They count as ASD even if their start is damaged. */
const ASD_AREA_NAMES = ['C$$debug', 'DEBUG_AREA'];
const DWARF_1_AREA = /^\.debug(\$|$)/;
const UNREAD_DWARF_1 = { title: 'DWARF 1', note: 'The object has DWARF 1, which Libscope does not read.' };
const UNREAD_ASD = { title: 'ASD', note: 'The object also has ASD tables, which are not read beside DWARF.' };

const loadDwarf = once(() => import('../dwarf'));
const loadAsd = once(() => import('../asd'));
const loadAsdOutline = once(() => import('../asd/outline'));

export function isAsdArea(file: InputFile, { kind, name, offset, bytes }: Section): boolean {
  if (kind !== 'debug' || name.startsWith('.') || bytes.size < 4) return false;
  if (ASD_AREA_NAMES.includes(name)) return true;
  return (file.cursor(offset).u32('Length and code', '') & 0xffff) === ASD_SECTION_ITEM;
}

/** An object has DWARF or ASD. Only one that was linked from several can have both, and then its DWARF is read. */
export async function readDebugInfo(
  file: InputFile,
  object: ObjectFile,
  task: Task,
): Promise<DebugInfo | undefined> {
  const areas: Section[] = [];
  await task.withoutProgress().each(object.sections.length, (position) => {
    const area = object.sections.at(position)!;
    if (area.kind === 'debug' && area.fileSize > 0) areas.push(area);
  });
  const asdAreas = areas.filter((area) => isAsdArea(file, area));
  const asd = asdAreas.length > 0 ? await (await loadAsd()).readAsd(object, file, asdAreas, task) : undefined;
  const hasDwarf1 = areas.some(({ name }) => DWARF_1_AREA.test(name));
  if (!areas.some(({ name }) => name.startsWith('.debug_info')) && (asd || !hasDwarf1)) return asd;
  const unread = hasDwarf1 ? UNREAD_DWARF_1 : asd && UNREAD_ASD;
  return (await loadDwarf()).readDwarf({ object }, task, unread);
}

/** Gives the children of the node for an area's contents, if they are debug tables. */
export function debugAreaChildren(file: InputFile, area: Section, position: number): Node['children'] {
  if (!isAsdArea(file, area))
    return debugSectionChildren(file, { name: area.name, position }, () => ({ object: objectOf(file)! }));
  const range = { offset: area.offset, size: area.bytes.size };
  return async (task) => (await loadAsdOutline()).asdNodes(file, range, task);
}
