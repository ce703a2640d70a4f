// Takes apart and joins the paths of a command line. They stay as they are spelled, since ".." after a symbolic link
// leads elsewhere than it seems to, and since users know their files by the names that their linker prints.

export function isAbsolutePath(path: string): boolean {
  return /^([/\\]|[a-z]:[/\\])/i.test(path);
}

export function inFolder(folder: string, name: string): string {
  return /[/\\]$/.test(folder) ? folder + name : `${folder}/${name}`;
}

export function fileNameOf(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

export function folderOf(path: string): string {
  const withSeparator = path.slice(0, path.length - fileNameOf(path).length);
  return withSeparator.length > 1 ? withSeparator.slice(0, -1) : withSeparator || '.';
}

/** Shortens a path for people, by folding each ".." into the folder before it. */
export function tidyPath(path: string): string {
  if (!path.includes('/../')) return path;
  const kept: string[] = [];
  for (const step of path.split('/')) {
    if (step === '..' && !['', '.', '..', undefined].includes(kept.at(-1))) kept.pop();
    else kept.push(step);
  }
  return kept.join('/');
}
