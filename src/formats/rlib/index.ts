// Reads Rust libraries, which are ar archives. rustc's have a member "lib.rmeta". LCCC's have a member ".rmanifest",
// and follow "LCCC Rust Library Format", docs/lcrust/formats/rlib.md of github.com/lccc-project/lccc. `crate.ts`
// finds the crate among the members. `manifest.ts` decodes a manifest, with the layouts in `manifest-records.ts`, the
// constants in `manifest-names.ts`, and the tables in `manifest-strings.ts` and `manifest-extra.ts`.
// `manifest-interface.ts` describes a manifest for a comparison.
// `metadata.ts` and `metadata-root.ts` read rustc's metadata, and `stripped.ts` finds objects without symbols.
import { hasSignature, latin1 } from '../../core/bytes/encodings';
import type { Format } from '../../core/decode/format';
import type { FormatIdentity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import { nativeLanguages } from '../../core/model/language';
import { archiveIdentity, decodeArchive, isArchive } from '../ar';
import { describeCrate } from './crate';
import { faults } from './faults';
import { decodeManifest, manifestIdentity, RUST } from './manifest';
import { MANIFEST_MAGIC } from './manifest-records';
import { decodeMetadata, isMetadata, metadataIdentity } from './metadata';
import { checkForStripping } from './stripped';

const rustLibrary: FormatIdentity = {
  id: 'rlib',
  title: 'Rust library (rlib)',
  role: 'library',
  compiled: true,
};

function identify(head: Uint8Array): FormatIdentity | undefined {
  if (hasSignature(head, MANIFEST_MAGIC)) return manifestIdentity;
  if (isMetadata(head)) return metadataIdentity;
  if (!isArchive(head)) return undefined;
  // This is only a guess, since a long symbol index hides the member names. `decode` corrects it.
  return /\.rmanifest|\.rmeta/.test(latin1(head)) ? rustLibrary : archiveIdentity;
}

async function decode(file: InputFile): Promise<void> {
  if (file.identity.id === manifestIdentity.id) {
    await decodeManifest(file);
    return;
  }
  if (file.identity.id === metadataIdentity.id) {
    decodeMetadata(file);
    return;
  }
  const archive = await decodeArchive(file);
  if (!archive) return;
  const { contents } = archive;
  const isCrate = await describeCrate(file, archive);
  file.identifyAs(isCrate ? rustLibrary : archiveIdentity);
  if (archive.isThin) file.property('thin', 'Thin', true);
  // A crate needs no symbol index, since the Rust compiler hands its members to the linker itself.
  if (isCrate && !contents.indexRule?.isPresent) contents.indexRule = undefined;
  contents.languages = isCrate ? RUST : nativeLanguages;
}

/** Before the binary manifest was specified, lccc gave the extension to text files in the style of YAML. */
function manifestNamesake(text: string): string {
  return /^root-path:/m.test(text) ? 'lccc manifest in its early text form' : 'Plain text';
}

/** This format takes plain ar archives too, since only the members tell them from Rust libraries. */
export const rlib: Format = {
  identify,
  hints: [
    { names: /\.rlib(\.\d+)*$/i, identity: rustLibrary, wrongMagic: faults.wrongMagic },
    {
      names: /\.rmanifest$/i,
      identity: manifestIdentity,
      wrongMagic: faults.wrongMagic,
      namesake: manifestNamesake,
    },
  ],
  // The name ".rmeta" is no hint, since an rlib's "lib.rmeta" is usually an object.
  emptyFiles: { names: /\.rmeta$/i, identity: metadataIdentity },
  faults: Object.values(faults),
  decode,
  checkMember: checkForStripping,
};
