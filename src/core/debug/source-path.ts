// Tells whether two recorded names of source files mean the same file. No file is ever opened.
import type { SourceFile } from '../model/source-position';

const ABSOLUTE = /^([/\\]|[A-Za-z]:)/;

/** The path with the folder that the compiler ran in, forward slashes, and no "." or ".." that can be resolved. */
export function fullPathOf({ name, compilationFolder }: SourceFile): string {
  const path = compilationFolder && !ABSOLUTE.test(name) ? `${compilationFolder}/${name}` : name;
  const parts: string[] = [];
  for (const part of path.split(/[/\\]+/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}
