// Sums up what each input and each of its members adds to the program.
import { addTo } from '../base/sequence';
import { counted, grouped, percentage } from '../base/text';
import { outermostRange } from '../decode/nested-files';
import { tidyPath } from '../link/paths';
import type { LinkResult } from '../link/result';
import { memberNameOf } from '../link/types';
import type { LinkWeight, ObjectWeight } from '../link/weight';
import { lineWithLink, objectLine, type ReportLine } from './link-lines';

/** The report names this many members of each library. JSON and the treemap have all. */
const SHOWN_MEMBERS = 10;

export interface InputWeight {
  /** The name of the object or library. */
  input: string;
  size: number;
  /** The object itself, or the library's members with the largest first. */
  objects: ObjectWeight[];
}

function sumOf(parts: readonly { size: number }[]): number {
  return parts.reduce((sum, { size }) => sum + size, 0);
}

/** The inputs, with the largest first. */
export function weightByInput({ objects }: LinkWeight): InputWeight[] {
  const byInput = new Map<string, ObjectWeight[]>();
  for (const object of objects) addTo(byInput, object.owner.input, object);
  const largestFirst = (a: { size: number }, b: { size: number }): number => b.size - a.size;
  return Array.from(byInput, ([input, members]) => ({
    input,
    size: sumOf(members),
    objects: members.sort(largestFirst),
  })).sort(largestFirst);
}

/** Sentences on what the sizes leave out. */
export function weightCaveats({ weight, shrinksCode }: NonNullable<LinkResult['image']>): string[] {
  return [
    weight.unknown.length > 0 &&
      `This leaves out ${counted(weight.unknown.length, 'object')} of intermediate code, whose size is known only once it is compiled.`,
    shrinksCode !== undefined && `The real program can be smaller, because ${shrinksCode}.`,
  ].filter((caveat) => caveat !== false);
}

export function* weightLines({ image }: LinkResult): Generator<ReportLine> {
  if (!image || image.weight.objects.length === 0) return;
  const inputs = weightByInput(image.weight).filter(({ size }) => size > 0);
  const total = sumOf(inputs);
  const columns = (size: number): string =>
    `  ${grouped(size).padStart(grouped(total).length)}  ${percentage(size, total).padStart(6)}  `;
  yield { text: '' };
  yield { text: `What the program weighs (${counted(total, 'byte')} in memory)` };
  for (const caveat of weightCaveats(image)) yield { text: `  // ${caveat}` };
  for (const { input, size, objects } of inputs) {
    const { owner } = objects[0]!;
    if (owner.displayName === input) {
      yield objectLine(columns(size), owner);
      continue;
    }
    const members = `  // ${counted(objects.length, 'member')}`;
    yield lineWithLink(columns(size), tidyPath(input), members, owner.file, { offset: 0, size: 1 });
    const shown = objects.slice(0, SHOWN_MEMBERS).filter((member) => member.size > 0);
    for (const member of shown) {
      const range = outermostRange(member.owner, { offset: 0, size: member.owner.library.source.size });
      yield lineWithLink(
        `${columns(member.size)}  `,
        memberNameOf(member.owner),
        '',
        member.owner.file,
        range,
      );
    }
    const rest = objects.slice(shown.length);
    if (sumOf(rest) > 0)
      yield { text: `${columns(sumOf(rest))}  // ${counted(rest.length, 'other member')}` };
  }
}
