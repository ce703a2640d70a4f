import { hasSignature, latin1 } from '../../core/base/text';
import type { Format, Identity } from '../../core/decode/format';
import type { Decoding } from '../../core/decode/input-file';
import { nativeLanguages } from '../../core/model/language';
import { Archive } from '../ar/archive';
import { MAGIC, THIN_MAGIC } from '../ar/header';
import { outlineArchive } from '../ar/outline';
import { readSymbolIndex } from '../ar/symbol-index';
import { describeCrate } from './crate';
import { faults } from './faults';
import { decodeManifest, manifestIdentity, RUST } from './manifest';
import { MANIFEST_MAGIC } from './manifest-records';

const plainArchive: Identity = { id: 'ar', title: 'Static library (ar)', role: 'library', compiled: true };
const rustLibrary: Identity = { id: 'rlib', title: 'Rust library (rlib)', role: 'library', compiled: true };

function identify(head: Uint8Array): Identity | undefined {
  if (hasSignature(head, MANIFEST_MAGIC)) return manifestIdentity;
  if (!hasSignature(head, MAGIC) && !hasSignature(head, THIN_MAGIC)) return undefined;
  // Only a guess: a long symbol index hides the member names, and decoding has the last word.
  return /\.rmanifest|\.rmeta/.test(latin1(head)) ? rustLibrary : plainArchive;
}

async function decode(file: Decoding): Promise<void> {
  if (file.contents.format === manifestIdentity.id) return void (await decodeManifest(file));
  if (!file.expectMagic(faults.wrongMagic, MAGIC, THIN_MAGIC)) return;
  const magic = file.attempt(faults.cut, () => file.cursor(0).text('Magic', MAGIC.length, '', latin1));
  if (!magic) return file.abandon(0);
  file.add({
    label: 'Magic',
    about: 'Marks an ar archive, whole or thin.',
    region: 'header',
    offset: 0,
    size: magic.length,
    value: magic,
  });

  const archive = new Archive(file, magic === THIN_MAGIC);
  await archive.read();
  outlineArchive(file, archive);
  await readSymbolIndex(file, archive);
  const isCrate = await describeCrate(file, archive.thin, archive.complete);
  file.identifyAs(isCrate ? rustLibrary : plainArchive);
  if (archive.thin) file.property('thin', 'Thin', true);
  file.contents.languages = isCrate ? RUST : nativeLanguages;
}

/** The ar archive, the Rust libraries of rustc and LCCC that are built on it, and LCCC's manifest. */
export const rlib: Format = {
  identify,
  hints: [
    { names: /\.rlib(\.\d+)*$/i, identity: rustLibrary, wrongMagic: faults.wrongMagic },
    { names: /\.rmanifest$/i, identity: manifestIdentity, wrongMagic: faults.wrongMagic },
  ],
  faults: Object.values(faults),
  decode,
};
