// The lines of a link report, and the links in them that lead to bytes of a file.
import { grouped, visible } from '../base/text';
import type { ByteRange } from '../bytes/source';
import { outermostRange } from '../decode/nested-files';
import { tidyPath } from '../link/paths';
import type { LinkFile, LinkObject } from '../link/types';

export interface ReportLine {
  text: string;
  /** The part of the text that is a link, and the bytes that it leads to. */
  link?: { start: number; length: number; file: LinkFile; range: ByteRange };
}

/** Gives nothing for an empty list. */
export function heading(title: string, { length }: readonly unknown[]): ReportLine[] {
  return length > 0 ? [{ text: '' }, { text: `${title} (${grouped(length)})` }] : [];
}

export function lineWithLink(
  before: string,
  text: string,
  after: string,
  file: LinkFile | undefined,
  range: ByteRange,
): ReportLine {
  const shown = visible(text);
  return {
    text: before + shown + visible(after),
    link: file && { start: before.length, length: shown.length, file, range },
  };
}

export function fileLine(before: string, file: LinkFile, after = ''): ReportLine {
  return lineWithLink(before, tidyPath(file.name), after, file, { offset: 0, size: 1 });
}

/** `record` is a range within the object. Without it, the link leads to the whole object. */
export function objectLine(before: string, owner: LinkObject, after = '', record?: ByteRange): ReportLine {
  const range = outermostRange(owner, record ?? { offset: 0, size: owner.library.source.size });
  return lineWithLink(before, tidyPath(owner.displayName), after, owner.file, range);
}
