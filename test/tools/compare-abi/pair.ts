// Describes two versions of a small library. In a source, "«old|new»" marks what differs between them.

/** Why abidiff judges a pair otherwise. Each is explained in docs/verification.md. */
export type Reason =
  | 'private type'
  | 'inline copy'
  | 'hidden in an archive'
  | 'same passing'
  | 'swapped parameters'
  | 'not in its model';

export interface Pair {
  name: string;
  /** By file name. A source that is empty in one version is left out of it. */
  files: Record<string, string>;
  /** Each breaking change that must be reported, as "kind name". Without any, the update must be safe. */
  breaks: string[];
  /** Text that the message of some change must hold. */
  says?: string;
  /** Set if abidiff may disagree. */
  differs?: Reason;
}

type More = Pick<Pair, 'says' | 'differs'>;

const pairIn =
  (file: string) =>
  (name: string, breaks: string[], source: string | Pair['files'], more: More = {}): Pair => ({
    name,
    breaks,
    files: typeof source === 'string' ? { [file]: source } : source,
    ...more,
  });

export const c = pairIn('lib.c');
export const cpp = pairIn('lib.cpp');

export const versionOf = (text: string, side: 'old' | 'new') =>
  text.replace(/«([^|»]*)\|([^»]*)»/g, side === 'old' ? '$1' : '$2');
