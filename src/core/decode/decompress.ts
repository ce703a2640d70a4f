import type { Task } from '../base/task';
import { byteSize } from '../base/text';
import { joinedSource, slice, type ByteSource } from '../bytes/source';
import { commonFaults, diagnose, type Diagnostic } from '../model/diagnostic';
import { limits } from '../model/limits';
import { compressionFaults, STREAM_END, type Compression } from './compression';
import { Malformed } from './cursor';

/** What is kept of output whose total is not yet known to be within the limit. */
const FIRST_PASS_BYTES = 128 << 20;
/** What is shown of a file that says outright that it is past the limit. */
const PREVIEW_BYTES = 8 << 20;

export interface Decompressed {
  method: string;
  source: ByteSource;
  /** How much of `source` came from streams that ended properly. */
  trustedSize: number;
  /** All that came out, kept or not, which is what counts against the limit. */
  produced: number;
  /** Its offset is into the compressed bytes. */
  diagnostic?: Diagnostic;
}

interface Pass {
  kept: ByteSource;
  total: number;
  trustedSize: number;
  failure?: Malformed;
}

/** Decompresses up to `allowance` bytes. */
export async function decompress(
  method: Compression,
  input: ByteSource,
  allowance: number,
  task: Task,
): Promise<Decompressed> {
  const declared = (await method.declaredSize?.(input, task)) ?? 0;
  const tooLarge = declared > allowance;
  const stopAt = tooLarge ? Math.min(PREVIEW_BYTES, allowance) : allowance;
  const shortcut =
    method.shortcut && (await method.suitsShortcut?.(input, task)) !== false ? method.shortcut : undefined;
  const runPass = async (keep: number, stop: number): Promise<Pass> => {
    const quick = shortcut && (await collect(shortcut, input, keep, stop, task));
    return quick && !quick.failure ? quick : collect(method.decompress, input, keep, stop, task);
  };
  let pass = await runPass(Math.max(FIRST_PASS_BYTES, declared), stopAt);
  if (pass.total > stopAt) {
    const source = slice(pass.kept, 0, stopAt);
    const message = `The ${method.id} data is past the limit of ${byteSize(limits.decompressedBytes)} decompressed, counted over all nesting. The first ${byteSize(source.size)} are shown.`;
    const trustedSize = Math.min(pass.trustedSize, source.size);
    return {
      method: method.id,
      source,
      trustedSize,
      produced: pass.total,
      diagnostic: diagnose(commonFaults.limit, 0, 1, message),
    };
  }
  if (pass.kept.size < pass.total) pass = await runPass(allowance, allowance);

  const { kept, trustedSize, total: produced, failure } = pass;
  if (!failure) return { method: method.id, source: kept, trustedSize, produced };
  const fault = failure.fault ?? compressionFaults.cutShort;
  return {
    method: method.id,
    source: fault === compressionFaults.cutShort ? kept : slice(kept, 0, trustedSize),
    trustedSize,
    produced,
    diagnostic: diagnose(fault, Math.min(failure.offset, input.size - 1), 1, failure.message),
  };
}

async function collect(
  decode: Compression['decompress'],
  input: ByteSource,
  keep: number,
  stopAt: number,
  task: Task,
): Promise<Pass> {
  const pieces: Uint8Array[] = [];
  let [total, trustedSize, consumed] = [0, 0, 0];
  let failure: Malformed | undefined;
  const watched: ByteSource = {
    size: input.size,
    read: (offset, length, scratch) => input.read((consumed = offset), length, scratch),
  };
  try {
    for await (const piece of decode(watched)) {
      if (piece === STREAM_END) trustedSize = total;
      else if (piece.length > 0) {
        if (total < keep) pieces.push(piece);
        total += piece.length;
        if (total > stopAt) break;
      }
      if (task.due) await task.pause(consumed / input.size);
    }
  } catch (thrown) {
    if (!(thrown instanceof Malformed)) throw thrown;
    failure = thrown;
  }
  return { kept: joinedSource(pieces), total, trustedSize, failure };
}
