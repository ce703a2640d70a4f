// The decisions of the workspace search that need only a file's path.
import picomatch from 'picomatch/posix';
import { vsCodeGlobs } from '../common/glob';

export type PathTest = (path: string) => boolean;

const OBJECT_NAME = /\.(o|obj|bc)$/i;
const SHARED_LIBRARY_NAME = /\.(so(\.\d+)*|dylib|dll)$/i;
/**
 * Matches extensions that no library has, and RISC OS's file types for BASIC (ffb), commands (ffe) and text (fff).
 * Skipping them spares most reads in a source tree.
 */
const UNRELATED_NAME = new RegExp(
  `\\.(${[
    'c|h|cc|cpp|hpp|s|asm|rs|go|py|pyc|rb|java|class|cs|js|mjs|cjs|jsx|ts|tsx|map|sushi|roo|oc|sh|bat|cmake|mk|d|rmeta',
    'md|txt|rst|html?|css|json|ya?ml|toml|xml|ini|lock|log|csv|pdf',
    'png|jpe?g|gif|svg|ico|bmp|wav|aiff?|mp[34]|ttf|woff2?|zip|jar|exe|wasm',
  ].join('|')})$|,ff[bef]$`,
  'i',
);
/** Matches names that libraries are known to have. On RISC OS, those are data files (ffd) and files in a folder "o". */
const LIKELY_LIBRARY_NAME = /\.(a|lib|car)$|,ffd$|(^|\/)o\/[^/.]+$/i;

/** What a file's path alone says about the file. */
export function guessByName(
  path: string,
): 'object' | 'shared library' | 'unrelated' | 'likely library' | 'unknown' {
  if (OBJECT_NAME.test(path)) return 'object';
  if (SHARED_LIBRARY_NAME.test(path)) return 'shared library';
  if (UNRELATED_NAME.test(path)) return 'unrelated';
  return LIKELY_LIBRARY_NAME.test(path) ? 'likely library' : 'unknown';
}

/** Allows for backslashes, a leading "./" or "/", and a trailing "/". */
function normaliseGlob(glob: string): string {
  return glob
    .trim()
    .replace(/\\/g, '/')
    .replace(/^\.?\/|\/$/g, '');
}

/** Matches the globs of `libscope.search.include` or `libscope.search.exclude`. Items that are not text are ignored. */
export function searchSettingMatcher(setting: unknown[]): PathTest {
  const globs = setting
    .filter((glob) => typeof glob === 'string')
    .map(normaliseGlob)
    .filter(Boolean);
  return picomatch(globs, { dot: true });
}

/** Matches the globs of VS Code's `files.exclude` that are switched on. A glob with a `when` clause is ignored. */
export function filesExcludeMatcher(setting: Record<string, unknown>): PathTest {
  return vsCodeGlobs(Object.keys(setting).filter((glob) => setting[glob] === true));
}

/** Whether a path or URI is `folder` itself or lies below it. */
export function isWithinFolder(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}
