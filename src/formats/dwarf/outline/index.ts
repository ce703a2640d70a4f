// Opens DWARF's sections in the outline. Decoders import this file, so it loads the rest only when a node is expanded.
import { once } from '../../../core/base/once';
import type { InputFile } from '../../../core/decode/input-file';
import type { Node } from '../../../core/model/node';
import type { DwarfContainer } from '../object-sections';

/** Matches the sections whose records are shown, under the names of any object format. */
const SHOWN_SECTION = /^(?:\.|__DWARF,__)debug_(?:info|types|abbrev|line|line_str|str)(?:\$|$)/;
const COMPRESSED_BY_NAME = /^(?:\.|__DWARF,__)zdebug_/;

const loadOutline = once(() => import('./object-outline'));

/**
 * Gives the `children` for the node of a section's bytes, or undefined if the section has no structure that is shown.
 * `position` is that of the section in the file's object. A compressed section shows only its header, since what is
 * behind that has no offsets in the file.
 */
export function debugSectionChildren(
  file: InputFile,
  { name, position, isCompressed = false }: { name: string; position: number; isCompressed?: boolean },
  containerOf: () => DwarfContainer | Promise<DwarfContainer>,
): Node['children'] {
  const header = (isCompressed && 'Elf_Chdr') || (COMPRESSED_BY_NAME.test(name) && 'ZLIB');
  if (header)
    return async () => (await import('./compression-header')).compressedNodes(file, position, header);
  if (!SHOWN_SECTION.test(name)) return undefined;
  return async (task) => (await loadOutline()).outlineOf(file, await containerOf()).nodesOf(position, task);
}
