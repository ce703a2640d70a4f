import type { Fault } from '../model/diagnostic';
import type { Identity } from './identity';
import type { InputFile } from './input-file';

export interface NameHint {
  readonly names: RegExp;
  readonly identity: Identity;
  readonly wrongMagic: Fault;
}

export interface Format {
  /** Recognises the format by the first bytes of a file. */
  identify(head: Uint8Array): Identity | undefined;
  /** What a file of a matching name is taken for when no format recognises its content. */
  readonly hints?: readonly NameHint[];
  /** Every code that the decoder can report. */
  readonly faults: readonly Fault[];
  decode(file: InputFile): Promise<void> | void;
}
