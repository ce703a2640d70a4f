import { shorten, visible } from '../base/text';

const SHOWN_LENGTH = 2000;

/** Text from a file, made fit for a row. */
export function displayText(text: string): string;
export function displayText(text: string | undefined): string | undefined;
export function displayText(text: string | undefined): string | undefined {
  return text && visible(shorten(text, SHOWN_LENGTH));
}
