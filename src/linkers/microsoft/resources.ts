// Reads compiled resource (.res) files as far as a link needs: they have no symbols, but two resources can clash.
import { hasSignature } from '../../core/bytes/encodings';
import { quote } from '../../core/base/text';
import { findingOnFile, type LinkFile, type LinkFinding } from '../../core/link/types';
import type { Library } from '../../core/model/library';
import { limits } from '../../core/model/limits';
import { linkFaults } from '../../core/model/link-faults';

/** A file starts with an empty resource whose type and name are 0. */
const SIGNATURE = '\0\0\0\0\x20\0\0\0\xff\xff\0\0\xff\xff\0\0';
const SMALLEST_HEADER = 32;
const LARGEST_HEADER = 4096;
/** A header has two sizes, then the type and the name, and then four fields of which one is the language. */
const SIZES = 8;
const LAST_FIELDS = 16;
const LANGUAGE_IN_LAST_FIELDS = 6;

export function isResourceFile({ source }: Library): boolean {
  return hasSignature(source.read(0, SIGNATURE.length), SIGNATURE);
}

/** Yields a key for the type, name and language of each resource. */
function* resourceKeysIn({ source }: Library): Generator<string> {
  let offset = SMALLEST_HEADER;
  for (let count = 0; offset + SMALLEST_HEADER <= source.size && count < limits.entries; count++) {
    const sizes = source.read(offset, SIZES);
    const view = new DataView(sizes.buffer, sizes.byteOffset, SIZES);
    const dataSize = view.getUint32(0, true);
    const headerSize = view.getUint32(4, true);
    if (headerSize < SMALLEST_HEADER || headerSize > LARGEST_HEADER) return;
    const header = source.read(offset, headerSize);
    const language = headerSize - LAST_FIELDS + LANGUAGE_IN_LAST_FIELDS;
    yield [
      ...header.subarray(SIZES, headerSize - LAST_FIELDS),
      header[language],
      header[language + 1],
    ].join();
    offset += Math.ceil((headerSize + dataSize) / 4) * 4;
  }
}

export function resourceClashes(files: LinkFile[]): LinkFinding[] {
  const owners = new Map<string, LinkFile>();
  for (const file of files) {
    for (const key of resourceKeysIn(file.library)) {
      const owner = owners.get(key);
      owners.set(key, file);
      if (!owner) continue;
      const message = `${quote(file.name)} has a resource with the same type, name and language as one in ${quote(owner.name)}. Remove one, or give it another name.`;
      return [findingOnFile(linkFaults.unlinkable, file, message)];
    }
  }
  return [];
}
