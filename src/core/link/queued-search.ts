// The search of a linker that keeps one queue of files. The first library to list a name owns it, and a member that is
// needed waits behind the files that are queued already. It is then linked even if one of those has met the need.
import type { LinkInput } from './inputs';
import type { SymbolRequest } from './plan';
import { SearchedLibrary } from './searched-library';
import type { GlobalSymbolTable } from './symbol-table';
import type { LinkObject } from './types';

interface QueuedMember {
  library: SearchedLibrary;
  position: number;
  /** The name for which the member is needed. */
  name: string;
}

/** How the queue has the resolver link a file. */
interface QueueServer {
  take(input: LinkInput): Promise<void>;
  pull(member: QueuedMember): Promise<void>;
  librariesRequestedBy(owner: LinkObject): Promise<LinkInput[]>;
}

export class FileQueue {
  readonly libraries: SearchedLibrary[] = [];
  private readonly waiting: (LinkInput | QueuedMember)[] = [];
  private readonly queuedNames = new Set<string>();
  private readonly queuedMembers = new Map<SearchedLibrary, Set<number>>();

  constructor(
    private readonly symbols: GlobalSymbolTable,
    private readonly server: QueueServer,
  ) {}

  async link(inputs: LinkInput[], requests: SymbolRequest[]): Promise<void> {
    for (const request of requests) if (!request.isDeferred) this.symbols.request(request);
    for (const input of inputs) if (!input.isDeferred) this.waiting.push(input);
    await this.serve();
    for (const input of inputs) if (input.isDeferred) this.waiting.push(input);
    await this.serve();
    for (const request of requests) if (request.isDeferred) this.symbols.request(request);
    await this.serve();
  }

  /** Links the waiting files, and those that they add to the queue. */
  async serve(): Promise<void> {
    const { symbols, server, waiting } = this;
    for (const next of waiting) {
      const known = symbols.objects.length;
      if ('library' in next) await server.pull(next);
      else if (next.source instanceof SearchedLibrary && !next.isWhole) this.open(next.source);
      else await server.take(next);
      for (const owner of symbols.objects.slice(known))
        waiting.push(...(await server.librariesRequestedBy(owner)));
    }
    waiting.length = 0;
  }

  /** Makes a library's names known, and queues the members for those that are undefined. */
  private open(library: SearchedLibrary): void {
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
