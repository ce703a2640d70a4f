// Turns bytes into a `Library`: decompresses them if need be, finds their format, and runs its decoder.
//
// This folder is the framework that all formats share:
// - `format.ts`, `identity.ts` and `compression.ts` are the contracts, and `registry.ts` picks a format or method for
//   a file.
// - `input-file.ts` and `cursor.ts` are what a decoder works with. `explain.ts`, `string-table.ts`, `object-nodes.ts`
//   and `patched-fields.ts` help with what many formats have in common.
// - `likely-cause.ts` says what ruined a file, and `text-file.ts` helps to tell another program's text from a library.
// - `outline.ts` and `gaps.ts` arrange the nodes of a decoded file into a tree.
// - `member-walk.ts` and `nested-files.ts` go through nested members within a budget.
import { Cancelled, Task } from '../base/task';
import { hexBytes, messageOf } from '../base/text';
import { bytesSource, SourceError, type ByteSource } from '../bytes/source';
import { membersIn, symbolsIn } from '../model/contents';
import { commonFaults, isError, type Diagnostic } from '../model/diagnostic';
import { memberSource, type Library } from '../model/library';
import { limits } from '../model/limits';
import type { Member } from '../model/member';
import { decompress, type Decompressed } from './decompress';
import type { ForeignFormat, NameHint } from './format';
import { HEAD_BYTES, isDecodable, type FormatIdentity } from './identity';
import { InputFile } from './input-file';
import { convertedToUtf8, likelyCause } from './likely-cause';
import type { FormatRegistry } from './registry';

const UNKNOWN = { id: 'unknown', title: 'Unknown format' };

/** How much of the limits the enclosing libraries have used up. */
type Nesting = Pick<Library, 'depth' | 'decompressedBytes'>;

/** A member up to this size is read whole, because one read costs less than a read for each of its tables. */
const SMALL_MEMBER = 64 * 1024;

const OUTERMOST: Nesting = { depth: 0, decompressedBytes: 0 };

/** The only way from bytes to a model. Bad input gives a model with diagnostics. Only `Cancelled` is ever thrown. */
export class Decoder {
  constructor(readonly registry: FormatRegistry) {}

  /** Decodes an outermost file. Its `name` says which format to expect if the content is not recognised. */
  open(source: ByteSource, name: string, task: Task): Promise<Library> {
    return this.decode(source, task, OUTERMOST, name);
  }

  /**
   * Decodes a member. A member may be any kind of file, so content that is not recognised is no fault.
   * `decompressedBytes` is how much of the limit on decompression is already used.
   */
  async openMember(
    parent: Library,
    member: Member,
    task: Task,
    decompressedBytes = parent.decompressedBytes,
  ): Promise<Library> {
    const source = memberSource(parent, member);
    const nesting = { depth: parent.depth + 1, decompressedBytes };
    if (member.offset === 0 && source.size > 0) {
      const file = this.inputFile(source, task);
      const message =
        'The member starts at the first byte of its library, and so would hold itself without end.';
      file.report(commonFaults.limit, 0, 1, message);
      return toLibrary(file, nesting);
    }
    const inner = await this.decode(source, task, nesting);
    const isUnverified = member.offset + source.size > parent.trustedSize && !inner.compression;
    return isUnverified ? { ...inner, trustedSize: 0 } : inner;
  }

  /** An empty model that carries only `diagnostic`, for a file that cannot be read. */
  unavailable(diagnostic: Diagnostic): Library {
    const file = this.inputFile(bytesSource(new Uint8Array(0)), new Task());
    file.diagnostics.add(diagnostic);
    return toLibrary(file, OUTERMOST);
  }

  private inputFile(source: ByteSource, task: Task): InputFile {
    return new InputFile(source, UNKNOWN, task, this.registry.kindOf);
  }

  /** Only the outermost file has a `name`. */
  private async decode(stored: ByteSource, task: Task, nesting: Nesting, name?: string): Promise<Library> {
    let file = this.inputFile(stored, task);
    let unpacked: Decompressed | undefined;
    try {
      if (nesting.depth > 0 && stored.size <= SMALL_MEMBER) {
        stored = bytesSource(stored.read(0, stored.size));
        file = this.inputFile(stored, task);
      }
      const head = stored.read(0, HEAD_BYTES);
      if (nesting.depth > limits.nesting && isDecodable(this.registry.kindOf(head))) {
        const message = `Libscope opens libraries nested up to ${limits.nesting} deep.`;
        file.report(commonFaults.limit, 0, 1, message);
        return toLibrary(file, nesting);
      }
      const method = this.registry.compressionOf(head);
      const allowance = Math.max(0, limits.decompressedBytes - nesting.decompressedBytes);
      if (method) unpacked = await decompress(method, stored, allowance, task);
      if (!unpacked) {
        await this.decodeContent(file, head, { name, isWhole: true });
      } else if (unpacked.source.size === 0 && errorOf(unpacked)) {
        describeDamagedStream(file, unpacked);
      } else {
        file = this.inputFile(unpacked.source, task);
        describeCompression(file, unpacked, stored.size);
        await this.decodeContent(file, file.source.read(0, HEAD_BYTES), {
          name,
          isWhole: !errorOf(unpacked),
        });
      }
    } catch (failure) {
      reportUnexpected(file, failure);
    }
    return toLibrary(file, nesting, unpacked, stored);
  }

  /**
   * Runs the decoder that the content, or else the name, calls for. For an outermost file, it then explains what went
   * wrong.
   */
  private async decodeContent(
    file: InputFile,
    head: Uint8Array,
    { name, isWhole }: { name: string | undefined; isWhole: boolean },
  ): Promise<void> {
    const namesake = name === undefined ? undefined : this.registry.namesakeOf(name, head);
    if (namesake !== undefined) {
      describeNamesake(file, namesake);
      return;
    }
    const found =
      file.size === 0 && name !== undefined
        ? this.registry.identifyEmpty(name)
        : this.registry.identify(head);
    const hint = name === undefined ? undefined : this.registry.hintFor(name);
    const chosen = found ?? hint;
    if (chosen) {
      file.identifyAs(chosen.identity);
      await chosen.format.decode(file);
    } else {
      const foreign = this.registry.foreignFormatOf(head);
      if (foreign) describeUnread(file, foreign);
    }
    if (name === undefined) {
      file.diagnostics.appendToFirst(() => convertedToUtf8(file.source));
      return;
    }
    // If decompression stopped early, the size of its output does not show that the content was cut short.
    if (isWhole) file.explainTruncation();
    if (found && hint && found.format !== hint.format) reportWrongExtension(file, found.identity, hint);
    const cause = (): string | undefined =>
      likelyCause(file.source) ?? (found ? undefined : this.describeForeign(head));
    if (chosen) file.diagnostics.appendToFirst(cause);
    else reportUnknownFormat(file, head, cause());
  }

  /** Says what a file is that no format recognises, and what to do with it. */
  private describeForeign(head: Uint8Array): string | undefined {
    const foreign = this.registry.foreignFormatOf(head);
    if (foreign) return `Its content is: ${foreign.title}. ${foreign.advice}`;
    const { role, title } = this.registry.kindOf(head);
    if (role === 'compressed') return `It holds more ${title}. Unpack it once, and open what comes out.`;
    if (role === 'image') return `Its content is: ${title}. Open it in an image viewer.`;
    return role === 'text' ? 'It is plain text. Open it in a text editor.' : undefined;
  }
}

function describeNamesake(file: InputFile, title: string): void {
  file.identifyAs({ id: 'text', title });
  file.holds({ kind: 'text' });
  file.addNode({
    label: 'Text',
    about: "Another program's file, which only shares its extension with a library format.",
    offset: 0,
    size: file.size,
  });
}

/** Names a file of a well-known kind that Libscope does not read. Its format in JSON stays "unknown". */
function describeUnread(file: InputFile, { title, advice }: ForeignFormat): void {
  file.identifyAs({ ...UNKNOWN, title });
  file.property('noSymbols', 'No symbols', `Libscope does not read this kind of file: ${title}. ${advice}`);
}

function reportUnknownFormat(file: InputFile, head: Uint8Array, cause: string | undefined): void {
  const detail = cause ?? `It starts with ${hexBytes(head.subarray(0, 8))}.`;
  const message = `This is not a library or object that Libscope reads. ${detail}`;
  file.report(commonFaults.unknownFormat, 0, 8, message);
}

function reportWrongExtension(file: InputFile, content: FormatIdentity, hint: NameHint): void {
  const fault = content.role === 'library' ? commonFaults.wrongExtension : hint.wrongMagic;
  const message = `Wrong extension: the name says ${hint.identity.title}, but the content is: ${content.title}.`;
  file.report(fault, 0, 4, message);
}

function reportUnexpected(file: InputFile, failure: unknown): void {
  if (failure instanceof Cancelled) throw failure;
  if (failure instanceof SourceError) file.report(commonFaults.unreadable, 0, 1, failure.message);
  else file.report(commonFaults.internal, 0, 1, `Libscope failed on this file: ${messageOf(failure)}`);
}

function errorOf({ diagnostic }: Decompressed): Diagnostic | undefined {
  return diagnostic && isError(diagnostic) ? diagnostic : undefined;
}

/** Describes a file from which nothing could be decompressed, so that only its compressed bytes can be shown. */
function describeDamagedStream(file: InputFile, { method, diagnostic }: Decompressed): void {
  file.identifyAs({ ...UNKNOWN, title: `Damaged ${method} data` });
  file.markUnreadableFrom(0);
  file.diagnostics.add(diagnostic!);
}

function describeCompression(file: InputFile, { diagnostic }: Decompressed, storedSize: number): void {
  file.property('compressedSize', 'Compressed size', storedSize, 'incidental');
  file.property('uncompressedSize', 'Decompressed size', file.size, 'incidental');
  // The model's offsets refer to the decompressed bytes, so the diagnostic moves to the last of them, if there are
  // any.
  if (diagnostic)
    file.diagnostics.add({
      ...diagnostic,
      offset: Math.max(0, file.size - 1),
      length: Math.min(1, file.size),
    });
}

function toLibrary(
  file: InputFile,
  nesting: Nesting,
  unpacked?: Decompressed,
  storedSource = file.source,
): Library {
  const { identity, properties, contents, source, size } = file;
  return {
    format: identity.id,
    title: identity.title,
    properties,
    contents,
    buildFacts: file.buildFacts,
    buildTraces: file.buildTraces,
    members: membersIn(contents),
    symbols: symbolsIn(contents),
    source,
    storedSource,
    diagnostics: file.diagnostics.toArray(),
    root: {
      label: identity.title,
      about: 'The whole file.',
      offset: 0,
      size,
      children: () => file.outline(),
    },
    compression: unpacked?.method ?? null,
    compressionFault: unpacked && errorOf(unpacked),
    trustedSize: unpacked?.trustedSize ?? size,
    depth: nesting.depth,
    decompressedBytes: nesting.decompressedBytes + (unpacked?.produced ?? 0),
  };
}
