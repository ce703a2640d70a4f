// Shows and compares the recorded names of source files. No file is ever opened.
import type { SourceFile, SourcePosition } from '../model/source-position';
import { shownName } from './spelled-text';

export function isAbsolutePath(path: string): boolean {
  return /^([/\\]|[A-Za-z]:)/.test(path);
}
/** A header is "name.h", or "h.name" where a dot separates folders. */
export const HEADER = /\.(h|hh|hpp|hxx|h\+\+)$|(^|[/.])h\.[^/.]+$/i;
export const SYSTEM_HEADER = /(^|\/)usr\/(include|lib|[^/]+-[^/]+\/include)\/|\/include\/c\+\+\//;

/** The path with the folder that the compiler ran in, forward slashes, and no "." or ".." that can be resolved. */
export function fullPathOf({ name, compilationFolder }: SourceFile): string {
  const path = compilationFolder && !isAbsolutePath(name) ? `${compilationFolder}/${name}` : name;
  const parts: string[] = [];
  for (const part of path.split(/[/\\]+/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** Such as "sprite.c:15", escaped. */
export function positionText({ file, line }: SourcePosition): string {
  return `${shownName(file.name)}:${line}`;
}
