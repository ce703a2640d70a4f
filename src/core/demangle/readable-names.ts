// Remembers the readable form of a library's names, so that each is demangled once however many members and views use it.
import type { Task } from '../base/task';
import type { Library } from '../model/library';
import { createDemangle, isMangled, type Demangle } from '.';

/** Past either limit, further names are demangled each time that they are asked for. */
const MOST_KEPT_NAMES = 500_000;
const MOST_KEPT_CHARACTERS = 100_000_000;

const ANY_TEXT = /^/;

/** A string made by concatenation keeps all its pieces, at several times its size, until a search joins them. */
function flattened(text: string): string {
  ANY_TEXT.test(text);
  return text;
}

export class ReadableNames {
  private readonly kept = new Map<string, string>();
  private keptCharacters = 0;

  constructor(private readonly demangle: Demangle) {}

  /** Gives the readable form of a mangled name, and any other name unchanged. */
  readonly of: Demangle = (name) => {
    if (!isMangled(name)) return name;
    return this.kept.get(name) ?? this.keep(name, flattened(this.demangle(name)));
  };

  /** Tells which names will be wanted soon, in the order in which they will be. */
  prefetch(names: readonly string[]): void {
    void names;
  }

  /** Gives the readable form of each name. */
  async all(names: readonly string[], task: Task): Promise<string[]> {
    const readable: string[] = [];
    await task.each(names.length, (index) => readable.push(this.of(names[index]!)));
    return readable;
  }

  private keep(name: string, readable: string): string {
    if (this.kept.size < MOST_KEPT_NAMES && this.keptCharacters < MOST_KEPT_CHARACTERS) {
      this.kept.set(name, readable);
      this.keptCharacters += name.length + readable.length;
    }
    return readable;
  }
}

const namesByLibrary = new WeakMap<Library, Promise<ReadableNames>>();

/** The one `ReadableNames` of a library, which also serves for its members. */
export function readableNamesOf(library: Library): Promise<ReadableNames> {
  let names = namesByLibrary.get(library);
  if (!names) {
    names = createDemangle().then((demangle) => new ReadableNames(demangle));
    namesByLibrary.set(library, names);
  }
  return names;
}
