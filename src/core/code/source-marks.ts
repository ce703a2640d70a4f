// Spells the comments that say which source line the instructions below them came from.
import { shorten, visible } from '../base/text';
import type { SourcePosition } from '../model/source-position';
import type { LineOrigin } from './origins';

const MAX_NAME_LENGTH = 60;
const MAX_PATH_LENGTH = 300;
const MAX_SOURCE_LENGTH = 200;

/** What the editor has found of a source line. */
export interface QuotedSource {
  text: string;
  /** A word that says why the text may not be what was compiled. */
  doubt?: string;
}

/** Spells a position as compilers do, such as "src/main.c:12". */
export function positionText({ file, line }: SourcePosition): string {
  return `${visible(shorten(file.name, MAX_PATH_LENGTH))}:${line}`;
}

/** Beside its text a line needs no folders, which would push the text out of sight. */
function withoutFolders({ file, line }: SourcePosition): string {
  const name = file.name.slice(Math.max(file.name.lastIndexOf('/'), file.name.lastIndexOf('\\')) + 1);
  return positionText({ file: { name }, line });
}

/** A mark is always one line, so that a document's lines have the same numbers with and without its source. */
export function sourceMark(origin: LineOrigin | undefined, source?: QuotedSource): string {
  if (!origin) return '; no source line';
  const { position, inlined } = origin;
  const words = [source ? withoutFolders(position) : positionText(position)];
  if (source?.doubt) words.push(`(${source.doubt})`);
  if (inlined) words.push(`[inlined ${visible(shorten(inlined.name, MAX_NAME_LENGTH))}]`);
  const text = source && visible(shorten(source.text.trim(), MAX_SOURCE_LENGTH).replaceAll('\t', ' '));
  return `; ${words.join(' ')}${text ? ` | ${text}` : ''}`;
}
