import { Cancelled, Task } from '../base/task';
import { hexBytes, messageOf } from '../base/text';
import { bytesSource, SourceError, type ByteSource } from '../bytes/source';
import { commonFaults, isError, type Diagnostic } from '../model/diagnostic';
import { memberSource, type Library } from '../model/library';
import { limits } from '../model/limits';
import type { Member } from '../model/member';
import { decompress, type Decompressed } from './decompress';
import { HEAD_BYTES, type Compression } from './format';
import { InputFile } from './input-file';
import { likelyCause } from './likely-cause';
import { FormatRegistry } from './registry';

const UNKNOWN = { id: 'unknown', title: 'Unknown format' };

/** The one way from bytes to a model. It never throws on bad input; only `Cancelled` gets out. */
export class Decoder extends FormatRegistry {
  /** Lets a platform supply native code for one compression method. */
  accelerate(id: string, shortcut: Compression['decompress']): void {
    this.registry.compressions.find((method) => method.id === id)!.shortcut = shortcut;
  }

  open(source: ByteSource, name: string, task: Task): Promise<Library> {
    return this.decode(source, task, name);
  }

  /** Decodes a member's content, of which no format is expected. `held` counts against the decompression limit. */
  async openMember(
    parent: Library,
    member: Member,
    task: Task,
    held = parent.decompressedBytes,
  ): Promise<Library> {
    const source = memberSource(parent, member);
    const inner = await this.decode(source, task, undefined, {
      depth: parent.depth,
      decompressedBytes: held,
    });
    return member.offset + source.size > parent.trustedSize && !inner.compression
      ? { ...inner, trustedSize: 0 }
      : inner;
  }

  /** The model of a file whose bytes cannot be had. */
  unavailable(diagnostic: Diagnostic): Library {
    const file = new InputFile(bytesSource(new Uint8Array(0)), UNKNOWN, new Task(), this.kindOf);
    return finish(file, [diagnostic]);
  }

  private async decode(
    stored: ByteSource,
    task: Task,
    name?: string,
    parent?: Pick<Library, 'depth' | 'decompressedBytes'>,
  ): Promise<Library> {
    const depth = parent ? parent.depth + 1 : 0;
    const held = parent?.decompressedBytes ?? 0;
    let file = new InputFile(stored, UNKNOWN, task, this.kindOf);
    let unpacked: Decompressed | undefined;
    let compression: string | null = null;
    let cause: string | undefined;
    try {
      let head = stored.read(0, HEAD_BYTES);
      let found = this.identify(head);
      const method = found ? undefined : this.registry.compressions.find((each) => each.matches(head));
      if ((found || method) && depth > limits.nesting) {
        file.report(
          commonFaults.limit,
          0,
          1,
          `Libscope opens libraries nested up to ${limits.nesting} deep.`,
        );
        return { ...finish(file, file.diagnostics.toArray()), depth, decompressedBytes: held };
      }
      if (method) {
        compression = method.id;
        unpacked = await decompress(method, stored, Math.max(0, limits.decompressedBytes - held), task);
        const { diagnostic } = unpacked;
        if (diagnostic && isError(diagnostic) && unpacked.source.size === 0) {
          // Nothing came out, so the compressed bytes are all there is to show.
          file = new InputFile(
            stored,
            { id: UNKNOWN.id, title: `Damaged ${method.id} data` },
            task,
            this.kindOf,
          );
          file.markUnreadableFrom(0);
          return {
            ...finish(file, [diagnostic]),
            compression,
            compressionFault: diagnostic,
            trustedSize: 0,
            depth,
            decompressedBytes: held + unpacked.produced,
          };
        }
        head = unpacked.source.read(0, HEAD_BYTES);
        found = this.identify(head);
      }

      const hint = name === undefined ? undefined : this.hintFor(name);
      const chosen = found ?? hint;
      file = new InputFile(unpacked?.source ?? stored, chosen?.identity ?? UNKNOWN, task, this.kindOf);
      if (unpacked) describeCompression(file, unpacked, stored.size);
      if (chosen) await chosen.format.decode(file);
      else if (!parent) {
        const start = head.length > 0 ? ` It starts with ${hexBytes(head.subarray(0, 8))}.` : '';
        file.report(
          commonFaults.unknownFormat,
          0,
          8,
          `This is not a library or object that Libscope reads.${start}`,
        );
      }
      if (found && hint && found.format !== hint.format) {
        const fault = found.identity.role === 'library' ? commonFaults.wrongExtension : hint.wrongMagic;
        const message = `Wrong extension: the name says ${hint.identity.title}, but the content is: ${found.identity.title}.`;
        file.report(fault, 0, 4, message);
      }
      if (!parent && file.diagnostics.toArray().length > 0) cause = likelyCause(file.source);
    } catch (failure) {
      if (failure instanceof Cancelled) throw failure;
      if (failure instanceof SourceError) file.report(commonFaults.unreadable, 0, 1, failure.message);
      else file.report(commonFaults.internal, 0, 1, `Libscope failed on this file: ${messageOf(failure)}`);
    }

    const diagnostics = file.diagnostics.toArray();
    if (cause) diagnostics[0] = { ...diagnostics[0]!, message: `${diagnostics[0]!.message} ${cause}` };
    return {
      ...finish(file, diagnostics),
      compression,
      compressionFault:
        unpacked?.diagnostic && isError(unpacked.diagnostic) ? unpacked.diagnostic : undefined,
      trustedSize: unpacked?.trustedSize ?? file.size,
      depth,
      decompressedBytes: held + (unpacked?.produced ?? 0),
    };
  }
}

function describeCompression(file: InputFile, { diagnostic }: Decompressed, storedSize: number): void {
  file.property('compressedSize', 'Compressed size', storedSize, 'incidental');
  file.property('uncompressedSize', 'Decompressed size', file.size, 'incidental');
  // Offsets describe the decompressed bytes, in which the trouble starts where they end.
  if (diagnostic)
    file.diagnostics.add({ ...diagnostic, offset: Math.max(0, file.size - 1), length: Math.sign(file.size) });
}

function finish(file: InputFile, diagnostics: Diagnostic[]): Library {
  const { contents, source, size } = file;
  return {
    ...contents,
    source,
    diagnostics,
    root: {
      label: contents.title,
      about: 'The whole file.',
      offset: 0,
      size,
      children: () => file.outline(),
    },
    compression: null,
    trustedSize: size,
    depth: 0,
    decompressedBytes: 0,
  };
}
