import { shorten, visible, visibleLines } from '../base/text';

const SHOWN_LENGTH = 2000;
const SHOWN_BLOCK_LENGTH = 8000;

/** Text from a file, made fit for a row. */
export function displayText(text: string): string;
export function displayText(text: string | undefined): string | undefined;
export function displayText(text: string | undefined): string | undefined {
  return text && visible(shorten(text, SHOWN_LENGTH));
}

/** The same for text of several lines. */
export function displayBlock(text: string | undefined): string | undefined {
  return text && visibleLines(shorten(text, SHOWN_BLOCK_LENGTH));
}
