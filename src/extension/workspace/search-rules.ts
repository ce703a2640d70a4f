import picomatch from 'picomatch/posix';
import * as vscode from 'vscode';
import { vsCodeGlobs } from '../common/glob';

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
    const matcher = (globs: unknown[]): ((path: string) => boolean) =>
      picomatch(
        globs
          .filter((glob) => typeof glob === 'string')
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
    const isSkipped = matcher(settings.get<string[]>('exclude', []));
    const isHidden = vsCodeGlobs(hidden.filter(([, on]) => on === true).map(([glob]) => glob));
    this.excluded = (path) => isSkipped(path) || isHidden(path);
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
}
