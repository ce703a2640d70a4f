import { symbolsByKind } from '../analysis/symbol-kinds';
import type { Task } from '../base/task';
import { visible } from '../base/text';
import type { ByteSource } from '../bytes/source';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import type { Outline } from '../decode/outline';
import { limits } from '../model/limits';
import { keyOf } from './outline-rows';
import type { FindMode, Target, ViewName } from './types';

const BLOCK_BYTES = 1 << 20;

class Capped extends Error {}

/** The bytes in text such as "7F 45", "0x7f,0x45" or "7f45". Undefined if it is not whole bytes. */
export function parseHexBytes(query: string): Uint8Array | undefined {
  const groups = query
    .normalize('NFKC')
    .split(/[\s,:]+|0x|\\x|&/i)
    .filter(Boolean);
  if (groups.length === 0 || !groups.every((group) => /^([\da-f]{2})+$/i.test(group))) return undefined;
  return Uint8Array.from(groups.join('').match(/../g)!, (pair) => parseInt(pair, 16));
}

function fold(text: string): string {
  return (/^[ -~]*$/.test(text) ? text : visible(text).normalize('NFC')).toLowerCase();
}

/** One search. `matches` grows while it runs. */
export class Search {
  readonly matches: Target[] = [];

  constructor(
    private readonly outline: Outline,
    private readonly decoder: Decoder,
    private readonly task: Task,
    private readonly onMatch: () => void,
  ) {}

  /** Returns whether it found every match, rather than stopping at the limit. Matches in `view` come first. */
  async run(query: string, mode: FindMode, view: ViewName): Promise<boolean> {
    const { source } = this.outline.library;
    try {
      if (mode === 'names') await this.findNames(fold(query.trim()), view);
      else if (mode === 'hex') await this.findBytes(source, parseHexBytes(query)!, false);
      else await this.findBytes(source, new TextEncoder().encode(query), true);
      return true;
    } catch (failure) {
      if (failure instanceof Capped) return false;
      throw failure;
    }
  }

  private add(match: Target): void {
    if (this.matches.length === limits.findMatches) throw new Capped();
    this.matches.push(match);
    this.onMatch();
  }

  private async findNames(needle: string, view: ViewName): Promise<void> {
    const { outline, task } = this;
    const { library } = outline;
    const has = (text: string | undefined): boolean => text !== undefined && fold(text).includes(needle);
    // A symbol or member is also a node, and should be counted once.
    const offsets = new Set<number>();
    const members = new Set<number | undefined>();

    const findMembers = (): Promise<void> =>
      task.each(library.members.length, (member) => {
        if (!has(library.members.at(member)!.name)) return;
        members.add(member);
        this.add({ kind: 'member', member });
      });
    const findSymbols = async (): Promise<void> => {
      const { demangle } = await symbolsByKind(library, task);
      await task.each(library.symbols.length, (symbol) => {
        const { name, signature, documentation, offset } = library.symbols.at(symbol)!;
        if (
          offsets.has(offset) ||
          !(has(name) || has(signature) || has(documentation) || has(demangle(name)))
        )
          return;
        offsets.add(offset);
        this.add({ kind: 'symbol', symbol });
      });
    };

    if (view === 'members') await findMembers();
    if (view === 'symbols') await findSymbols();
    let parent: { path: readonly number[]; text: string | undefined } | undefined;
    await outline.visit(
      (item) => {
        const { label, value, meaning, member } = item.node;
        const text = [label, value, meaning].find(has);
        if (text === undefined) return;
        // A record is named after one of its fields, which is no second match.
        const repeatsParent =
          parent &&
          parent.path.length < item.path.length &&
          parent.path.every((step, depth) => item.path[depth] === step) &&
          text.startsWith(parent.text!) &&
          text.length <= parent.text!.length + 1;
        if (repeatsParent) return;
        parent = { path: item.path, text };
        if (
          (view === 'symbols' && offsets.has(item.offset)) ||
          (item.scope.library === library && member !== undefined && members.has(member))
        )
          return;
        if (view !== 'symbols') offsets.add(item.offset);
        this.add({ kind: 'row', key: keyOf(item) });
      },
      task,
      new MemberWalk(library, this.decoder, task),
    );
    if (view !== 'symbols') await findSymbols();
  }

  /** Knuth-Morris-Pratt, so that no pattern and no file makes the search slower than linear. */
  private async findBytes(source: ByteSource, needle: Uint8Array, ignoreCase: boolean): Promise<void> {
    const folded = Uint8Array.from({ length: 256 }, (_, byte) =>
      ignoreCase && byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte,
    );
    const pattern = needle.map((byte) => folded[byte]!);
    const fallback = new Uint32Array(pattern.length);
    for (let index = 1, matched = 0; index < pattern.length; index++) {
      while (matched > 0 && pattern[index] !== pattern[matched]) matched = fallback[matched - 1]!;
      if (pattern[index] === pattern[matched]) matched++;
      fallback[index] = matched;
    }
    const scratch = new Uint8Array(BLOCK_BYTES);
    let matched = 0;
    for (let offset = 0; offset < source.size && pattern.length > 0; offset += BLOCK_BYTES) {
      const block = source.read(offset, BLOCK_BYTES, scratch);
      for (let index = 0; index < block.length; index++) {
        const byte = folded[block[index]!];
        while (matched > 0 && byte !== pattern[matched]) matched = fallback[matched - 1]!;
        if (byte !== pattern[matched] || ++matched < pattern.length) continue;
        this.add({ kind: 'bytes', offset: offset + index + 1 - matched, size: matched });
        matched = 0;
      }
      if (this.task.due) await this.task.pause(offset / source.size);
    }
  }
}
