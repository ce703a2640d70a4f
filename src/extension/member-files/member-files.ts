import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { byteSize, messageOf } from '../../core/base/text';
import { blocks, joinedSource, type ByteSource } from '../../core/bytes/source';
import { decompressedSource } from '../../core/extract/extract';
import { memberDefect, memberSource, type Library } from '../../core/model/library';
import { limits } from '../../core/model/limits';
import { decoder } from '../../formats';
import { allTabs, urisIn } from '../common/tabs';
import { addressOf, findMember, libraryAt, type Address } from '../common/uris';
import type { Libraries, LibraryEntry } from '../libraries/libraries';

/** How long a library is kept for a member that no tab shows, since a `stat` is followed by a read. */
const LINGER_MS = 3000;

interface Followed extends vscode.Disposable {
  entry: LibraryEntry;
  content?: { version: number; source: Promise<ByteSource> };
}

async function contentOf(library: Library, address: Address, uri: vscode.Uri): Promise<ByteSource> {
  const task = new Task();
  if (address.view === 'metadata') {
    if (!library.metadataJson) throw vscode.FileSystemError.FileNotFound(uri);
    const pieces: Uint8Array[] = [];
    let text = '';
    const flush = (): void => void pieces.push(new TextEncoder().encode(text));
    for (const piece of library.metadataJson()) {
      if ((text += piece).length < 1 << 16) continue;
      flush();
      text = '';
      if (task.due) await task.pause();
    }
    text += '\n';
    flush();
    return joinedSource(pieces);
  }
  const member = findMember(library, address.members.at(-1)!);
  if (!member || member.absent) throw vscode.FileSystemError.FileNotFound(uri);
  const defect = memberDefect(library, member);
  if (defect && address.view !== 'partial')
    throw vscode.FileSystemError.Unavailable(`The member cannot be shown whole: ${defect}.`);
  return address.view === 'decompressed'
    ? decompressedSource(decoder, { library, member }, task)
    : memberSource(library, member);
}

/** Serves members as read-only files under the `libscope:` scheme, and reports changes to those that are shown. */
export class MemberFiles implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  readonly onDidChangeFile = this.changed.event;
  private readonly followed = new Map<string, Followed>();
  private readonly tabListener = vscode.window.tabGroups.onDidChangeTabs(() => this.releaseSoon());
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly libraries: Libraries) {}

  async stat(uri: vscode.Uri): Promise<vscode.FileStat> {
    const { source, version } = await this.resolve(uri);
    return { type: vscode.FileType.File, ctime: 0, mtime: version, size: source.size };
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    const { source } = await this.resolve(uri);
    if (source.size > limits.wholeFileBytes) {
      throw vscode.FileSystemError.Unavailable(
        `LIB3513: Members of up to ${byteSize(limits.wholeFileBytes)} open as files. Extract this one.`,
      );
    }
    const bytes = new Uint8Array(source.size);
    const task = new Task();
    let filled = 0;
    for (const block of blocks(source)) {
      bytes.set(block, filled);
      filled += block.length;
      if (task.due) await task.pause();
    }
    return bytes;
  }

  dispose(): void {
    clearTimeout(this.timer);
    for (const each of [...this.followed.values(), this.tabListener, this.changed]) each.dispose();
  }

  private async resolve(uri: vscode.Uri): Promise<{ source: ByteSource; version: number }> {
    const address = addressOf(uri);
    if (!address || (address.members.length === 0 && address.view !== 'metadata'))
      throw vscode.FileSystemError.FileNotFound(uri);
    const followed = this.follow(
      uri,
      libraryAt(address, address.members.length - (address.view === 'metadata' ? 0 : 1)),
    );
    try {
      const { library, version } = await followed.entry.read();
      if (followed.content?.version !== version)
        followed.content = { version, source: contentOf(library, address, uri) };
      return { source: await followed.content.source, version };
    } catch (failure) {
      throw failure instanceof vscode.FileSystemError
        ? failure
        : vscode.FileSystemError.Unavailable(messageOf(failure));
    } finally {
      this.releaseSoon();
    }
  }

  private follow(uri: vscode.Uri, library: vscode.Uri): Followed {
    clearTimeout(this.timer);
    let followed = this.followed.get(uri.toString());
    if (!followed) {
      const reference = this.libraries.acquire(library);
      const listener = reference.entry.onDidChange(() =>
        this.changed.fire([{ type: vscode.FileChangeType.Changed, uri }]),
      );
      followed = {
        entry: reference.entry,
        dispose: () => void vscode.Disposable.from(listener, reference).dispose(),
      };
      this.followed.set(uri.toString(), followed);
    }
    return followed;
  }

  private releaseSoon(): void {
    clearTimeout(this.timer);
    if (this.followed.size === 0) return;
    this.timer = setTimeout(() => {
      const shown = new Set(allTabs().flatMap(urisIn).map(String));
      for (const [key, followed] of this.followed) {
        if (shown.has(key)) continue;
        followed.dispose();
        this.followed.delete(key);
      }
    }, LINGER_MS);
  }
}
