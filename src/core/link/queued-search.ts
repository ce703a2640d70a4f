// The search of a linker that keeps one queue of files. The first library to list a name owns it, and a member that is
// needed waits behind the files that are queued already. It is then linked even if one of those has met the need.
import type { LinkInput } from './inputs';
import type { SearchedLibrary } from './searched-library';
import type { GlobalSymbolTable } from './symbol-table';

export interface QueuedMember {
  library: SearchedLibrary;
  position: number;
  /** The name for which the member is needed. */
  name: string;
}

export class FileQueue {
  readonly libraries: SearchedLibrary[] = [];
  private readonly waiting: (LinkInput | QueuedMember)[] = [];
  private served = 0;
  private readonly queuedNames = new Set<string>();
  private readonly queuedMembers = new Map<SearchedLibrary, Set<number>>();

  constructor(private readonly symbols: GlobalSymbolTable) {}

  add(inputs: readonly LinkInput[]): void {
    for (const input of inputs) this.waiting.push(input);
  }

  next(): LinkInput | QueuedMember | undefined {
    return this.served < this.waiting.length ? this.waiting[this.served++] : undefined;
  }

  /** Makes a library's names known, and queues the members for those that are undefined. */
  open(library: SearchedLibrary): void {
    if (this.queuedMembers.has(library)) return;
    this.libraries.push(library);
    this.queuedMembers.set(library, new Set());
    for (const name of library.entryNames) this.want(name);
  }

  want(name: string): void {
    if (!this.symbols.isUndefined(name) || this.queuedNames.has(name)) return;
    const library = this.libraries.find((candidate) => candidate.has(name));
    if (!library) return;
    this.queuedNames.add(name);
    const [entry] = library.entriesOf(name);
    const position = library.entryMembers[entry!]!;
    const queued = this.queuedMembers.get(library)!;
    if (!queued.has(position)) this.waiting.push({ library, position, name });
    queued.add(position);
  }
}
