// Reads Unix ar archives in the GNU, BSD, COFF and thin dialects, with the names that <ar.h> gives their parts.
// `header.ts` parses a member header, `archive.ts` walks the entries with `long-names.ts` and `block-reader.ts`, and
// `outline.ts` shows them. `symbol-index.ts` reads the index with `index-layouts.ts`, and `platform-names.ts`
// annotates its symbols.
// The `Format` is in `../rlib`, since only the members tell a Rust library from a plain archive.
import { hasSignature, latin1 } from '../../core/bytes/encodings';
import type { FormatIdentity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import { emptyArchive } from '../../core/model/contents';
import { Archive } from './archive';
import { faults } from './faults';
import { ARMAG, THIN_ARMAG } from './header';
import { outlineArchive } from './outline';
import { isSymbolIndex, readSymbolIndexes } from './symbol-index';
import { archiveTraces } from './traces';

export const archiveIdentity: FormatIdentity = {
  id: 'ar',
  title: 'Static library (ar)',
  role: 'library',
  compiled: true,
};

export function isArchive(head: Uint8Array): boolean {
  return hasSignature(head, ARMAG) || hasSignature(head, THIN_ARMAG);
}

/** Reads the members and the symbol index. What kind of library they make is for the caller to say. */
export async function decodeArchive(file: InputFile): Promise<Archive | undefined> {
  if (!file.expectMagic(faults.wrongMagic, ARMAG, THIN_ARMAG)) return undefined;
  const magic = file.attempt(faults.cut, () => file.cursor(0).text('Magic', ARMAG.length, '', latin1));
  if (!magic) {
    file.markUnreadableFrom(0);
    return undefined;
  }
  file.addNode({
    label: 'Magic',
    about: 'Marks an ar archive, whole or thin.',
    region: 'header',
    offset: 0,
    size: magic.length,
    value: magic,
  });

  const contents = file.holds(emptyArchive());
  if (magic === THIN_ARMAG) contents.thin = { nestedMembers: new Map() };
  const archive = new Archive(file, contents);
  await archive.read();
  outlineArchive(file, archive);
  file.buildTraces = (member) => archiveTraces(file, archive, member);
  await readSymbolIndexes(file, archive);
  // The index is not checked against the members if the archive has a diagnostic already, such as for an unreadable
  // index.
  const isIndexCheckable = file.diagnostics.toArray().length === 0;
  if (isIndexCheckable)
    contents.indexRule = {
      isPresent: archive.tables.some(isSymbolIndex),
      remedy: 'Run ranlib on the archive.',
      stale: faults.staleIndex,
      missing: faults.noIndex,
      memberTwice: {
        fault: faults.memberTwice,
        remedy: 'Delete the archive and make it again with "ar rcs".',
      },
    };
  return archive;
}
