// Reads the /FAILIFMISMATCH options, which `#pragma detect_mismatch` leaves for the linker. Microsoft's C++ headers
// use them to keep objects with different runtimes apart.
import type { ByteRange } from '../../core/bytes/source';
import type { LinkConstraint } from '../../core/model/build';
import { optionsIn } from './directives';

/** The values of RuntimeLibrary, and the compiler's option for each without its slash. */
export const RUNTIME_OPTIONS = new Map([
  ['MD_DynamicRelease', 'MD'],
  ['MDd_DynamicDebug', 'MDd'],
  ['MT_StaticRelease', 'MT'],
  ['MTd_StaticDebug', 'MTd'],
]);

const REMEDIES = new Map([
  ['RuntimeLibrary', 'Compile all of them with the same one of /MD, /MDd, /MT and /MTd.'],
  [
    '_ITERATOR_DEBUG_LEVEL',
    'Do not mix debug builds (/MDd, /MTd) with release builds (/MD, /MT), or define _ITERATOR_DEBUG_LEVEL alike for all.',
  ],
  [
    '_MSC_VER',
    'Compile all of them with the same version of Visual C++. Versions from Visual Studio 2015 on count as one.',
  ],
]);

/** The pairs of the options in `text`, each once. */
export function mismatchChecksIn(text: string): { key: string; value: string }[] {
  const pairs = optionsIn(text).filter(({ name }) => name === 'failifmismatch');
  return [...new Set(pairs.map(({ value }) => value))].flatMap((pair) => {
    const [, key, value] = /^([^=]+)=(.+)/.exec(pair) ?? [];
    return key === undefined ? [] : { key, value: value! };
  });
}

/** `evidence` is where the options are stored. */
export function coffConstraints(options: string, evidence: ByteRange): LinkConstraint[] {
  return mismatchChecksIn(options).map(({ key, value }) => {
    const remedy =
      REMEDIES.get(key) ?? `Compile all of them with the same setting of ${key} (#pragma detect_mismatch).`;
    if (key !== 'RuntimeLibrary') return { subject: key, value, evidence, remedy };
    const option = RUNTIME_OPTIONS.get(value);
    return { subject: 'C runtime', value: option ? `/${option} (${value})` : value, evidence, remedy };
  });
}
