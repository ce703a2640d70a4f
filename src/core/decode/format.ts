import type { ByteSource } from '../bytes/source';
import type { Fault } from '../model/diagnostic';
import type { InputFile } from './input-file';

/** How many bytes `identify` gets to see. */
export const HEAD_BYTES = 1024;

export interface Identity {
  /** The format's name in JSON. */
  id: string;
  title: string;
  /** Workspace searches list libraries; `check` takes checked objects too; the rest is opened on request. */
  role: 'library' | 'checked object' | 'object';
  /** Holds machine code or bitcode for some target. */
  compiled?: boolean;
}

/** What the first bytes of a file say it is. */
export interface ContentKind extends Omit<Identity, 'role'> {
  role: Identity['role'] | 'compressed' | 'text' | 'image' | 'data';
}

export interface Format {
  /** Recognises the format by the first bytes of a file. */
  identify(head: Uint8Array): Identity | undefined;
  /** What a file of a matching name is taken for when no format recognises its content. */
  readonly hints?: readonly { names: RegExp; identity: Identity; wrongMagic: Fault }[];
  /** Every code that the decoder can report. */
  readonly faults: readonly Fault[];
  decode(file: InputFile): Promise<void> | void;
}

/** Marks the end of a compressed stream whose checksum held. */
export const STREAM_END = Symbol('stream end');

export interface Compression {
  readonly id: string;
  matches(head: Uint8Array): boolean;
  /** The decompressed size, or a lower bound, where the headers state it. */
  declaredSize?(source: ByteSource): number;
  /** A faster way through sound data. If it throws, `decompress` runs and says what is wrong. */
  shortcut?: Compression['decompress'];
  /** Yields pieces that the caller may keep; empty ones let it pause. Throws `Malformed`. */
  decompress: (source: ByteSource) => AsyncIterable<Uint8Array | typeof STREAM_END>;
}

export interface Registry {
  readonly formats: readonly Format[];
  readonly compressions: readonly Compression[];
}
