import { escapeRegExp } from '../../core/base/text';

/** Splits at a character, except within braces and brackets. */
function split(glob: string, separator: string): string[] {
  const parts = [''];
  let closer: string | undefined;
  for (const character of glob) {
    if (character === separator && !closer) parts.push('');
    else {
      closer = character === closer ? undefined : (closer ?? { '{': '}', '[': ']' }[character]);
      parts[parts.length - 1] += character;
    }
  }
  return parts.at(-1) === '' ? parts.slice(0, -1) : parts;
}

function segmentPattern(segment: string): string {
  return segment.replace(
    /\{([^}]*)\}|\[([!^]?)(\]?[^\]]*)\]|[^]/g,
    (token, choices?: string, not?: string, range?: string) => {
      if (choices !== undefined) return `(?:${split(choices, ',').map(pathPattern).join('|')})`;
      if (range !== undefined) return `[${not ? '^' : ''}${range.replace(/[\\\]^]/g, '\\$&')}]`;
      return token === '*' ? '[^/]*' : token === '?' ? '[^/]' : escapeRegExp(token);
    },
  );
}

function pathPattern(glob: string): string {
  const segments = split(glob, '/').filter(
    (segment, index, all) => segment !== '**' || all[index - 1] !== '**',
  );
  return segments
    .map((segment, index) => {
      const isLast = index === segments.length - 1;
      if (segment === '**') return !isLast ? '(?:[^/]*/)*' : index === 0 ? '.*' : '(?:/.*)?';
      const endsThePath = isLast || (segments[index + 1] === '**' && index + 2 === segments.length);
      return segmentPattern(segment) + (endsThePath ? '' : '/');
    })
    .join('');
}

/** Matches paths as VS Code's own settings do, whose globs have no negation, groups or escapes. */
export function vsCodeGlobs(globs: string[]): (path: string) => boolean {
  const patterns = globs.flatMap((glob) => {
    try {
      return new RegExp(`^${pathPattern(glob.trim())}$`);
    } catch {
      // A range that runs backwards matches nothing.
      return [];
    }
  });
  return (path) => patterns.some((pattern) => pattern.test(path));
}
