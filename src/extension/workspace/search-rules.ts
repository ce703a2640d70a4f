import picomatch from 'picomatch/posix';
import * as vscode from 'vscode';

/** Extensions that no library has. Skipping them spares most reads in a source tree. */
const UNLIKELY = new RegExp(
  `\\.(${[
    'c|h|cc|cpp|hpp|s|asm|rs|go|py|pyc|rb|java|class|cs|js|mjs|cjs|jsx|ts|tsx|map|sushi|roo|oc|sh|bat|cmake|mk|d|o|obj|rmeta',
    'md|txt|rst|html?|css|json|ya?ml|toml|xml|ini|lock|log|csv|pdf',
    'png|jpe?g|gif|svg|ico|bmp|wav|aiff?|mp[34]|ttf|woff2?|zip|jar|exe|dll|so|dylib|wasm',
  ].join('|')})$|,ff[bef]$`,
  'i',
);
/** Where every read is a download, only names that libraries are known to have are worth one. */
const LIKELY = /\.(a|lib|car)$|,ffd$|(^|\/)o\/[^/.]+$/i;

/** Which files of one workspace folder are looked at. Paths are relative to the folder. */
export class SearchRules {
  readonly maxFiles: number;
  private readonly included: (path: string) => boolean;
  private readonly excluded: (path: string) => boolean;

  constructor(readonly root: vscode.Uri) {
    const settings = vscode.workspace.getConfiguration('libscope.search', root);
    const hidden = Object.entries(
      vscode.workspace.getConfiguration('files', root).get<Record<string, unknown>>('exclude', {}),
    );
    const matcher = (globs: string[]): ((path: string) => boolean) =>
      picomatch(
        globs
          .map((glob) =>
            glob
              .trim()
              .replace(/\\/g, '/')
              .replace(/^\.?\/|\/$/g, ''),
          )
          .filter(Boolean),
        { dot: true },
      );
    this.included = matcher(settings.get<string[]>('include', ['**']));
    this.excluded = matcher([
      ...settings.get<string[]>('exclude', []),
      ...hidden.filter(([, on]) => on === true).map(([glob]) => glob),
    ]);
    this.maxFiles = settings.get<number>('maxFiles', 0);
  }

  pathOf(uri: vscode.Uri): string {
    return uri.path.slice(this.root.path.replace(/\/$/, '').length + 1);
  }

  excludes(path: string): boolean {
    return this.excluded(path);
  }

  includes(path: string): boolean {
    return this.included(path);
  }

  isWorthReading(path: string, readsAreCheap: boolean): boolean {
    return readsAreCheap ? !UNLIKELY.test(path) : LIKELY.test(path);
  }
}
