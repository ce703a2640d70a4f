// Matches names against the wildcards that shells, linker scripts and version scripts share: "*", "?" and "[a-z]".

type CharacterTest = (character: string) => boolean;

const WILDCARD_PART = /\*+|\?|\[[!^]?\]?[^\]]*\]|\\?[^]/g;

export function hasWildcards(pattern: string): boolean {
  return /[*?[]/.test(pattern);
}

function setTest(set: string): CharacterTest {
  const isNegated = /^[!^]/.test(set);
  const ranges = Array.from(set.slice(isNegated ? 1 : 0).matchAll(/([^])(?:-([^]))?/g));
  return (character) =>
    ranges.some(([, first, last = first]) => first! <= character && character <= last!) !== isNegated;
}

function testOf(part: string): CharacterTest | 'any run' {
  if (part.startsWith('*')) return 'any run';
  if (part === '?') return () => true;
  if (part.length > 2) return setTest(part.slice(1, -1));
  return (character) => character === part.at(-1);
}

/** A regular expression could take exponential time on a pattern with many stars, and patterns come from files. */
export function wildcardMatcher(pattern: string): (name: string) => boolean {
  if (pattern === '*') return () => true;
  if (!/[*?[\\]/.test(pattern)) return (name) => name === pattern;
  const tests = (pattern.match(WILDCARD_PART) ?? []).map(testOf);
  return (name) => {
    let next = 0;
    let lastRun: { next: number; end: number } | undefined;
    for (let position = 0; position < name.length;) {
      const test = tests[next];
      if (test === 'any run') {
        lastRun = { next: ++next, end: position };
      } else if (test?.(name[position]!)) {
        next++;
        position++;
      } else if (lastRun) {
        next = lastRun.next;
        position = ++lastRun.end;
      } else {
        return false;
      }
    }
    return tests.slice(next).every((test) => test === 'any run');
  };
}
