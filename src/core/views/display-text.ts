import { shorten, visible } from '../base/text';

const SHOWN_LENGTH = 2000;

/** Text from a file, made fit for a row. */
export function shown(text: string): string;
export function shown(text: string | undefined): string | undefined;
export function shown(text: string | undefined): string | undefined {
  return text && visible(shorten(text, SHOWN_LENGTH));
}
