// A library as a linker sees it: an index of names that lead to members, which are decoded when they are pulled in.
import { partitionPoint } from '../base/binary-search';
import type { Task } from '../base/task';
import { quote } from '../base/text';
import { MemberWalk } from '../decode/member-walk';
import { outermostRange, type NestedFile } from '../decode/nested-files';
import { contentsAs, isModule, objectOf, type ArchiveContents } from '../model/contents';
import { diagnose } from '../model/diagnostic';
import { memberDefect, type Library } from '../model/library';
import { linkFaults } from '../model/link-faults';
import { isDefined, isGlobal } from '../model/object';
import type { Processor } from '../model/processor';
import { findingOnFile, type LinkFile, type LinkFinding, type LinkHost, type LinkObject } from './types';

export interface LibraryReading {
  host: LinkHost;
  /** Gets what is wrong with the library. */
  findings: LinkFinding[];
  task: Task;
  /** Whether to go by the members' own symbols, whatever the index says. */
  ignoresIndex: boolean;
}

export class SearchedLibrary {
  /** The symbol name of each entry of the index, in the index's order. */
  readonly entryNames: string[] = [];
  /** The position of the member that each entry leads to. */
  readonly entryMembers: number[] = [];
  /** The first entry for each name. */
  private readonly firstEntries = new Map<string, number>();
  /** For an entry whose name comes again, the next entry with that name. */
  private readonly nextEntries = new Map<number, number>();
  /** The names that only the index for another processor has. */
  readonly namesForOtherProcessor = new Set<string>();
  private readonly opened = new Map<number, LinkObject | undefined>();
  private readonly walk: MemberWalk;

  private constructor(
    readonly file: LinkFile,
    /** The file's own library or, in a universal file, the slice for the link's target. */
    private readonly placed: NestedFile,
    private readonly host: LinkHost,
    private readonly findings: LinkFinding[],
    task: Task,
  ) {
    this.walk = new MemberWalk(placed.library, host.decoder, task);
  }

  static async of(
    file: LinkFile,
    placed: NestedFile,
    { host, findings, task, ignoresIndex }: LibraryReading,
  ): Promise<SearchedLibrary> {
    const searched = new SearchedLibrary(file, placed, host, findings, task);
    const hasIndex = placed.library.symbols.length > 0 && !isModule(placed.library.contents);
    const indexRule = searched.archive?.indexRule;
    if (ignoresIndex) await searched.makeIndex();
    else if (hasIndex) await searched.readIndex(0, placed.library.symbols.length);
    // An index that is present but empty is stale. The hints for the undefined symbols will say so.
    else if (!indexRule?.isPresent) {
      // The link goes on with an index of its own, so that the missing one hides no other fault.
      await searched.makeIndex();
      if (indexRule && searched.entryNames.length > 0) {
        const message = `${quote(file.name)} has no symbol index, which a linker needs to find its members. ${indexRule.remedy}`;
        findings.push(findingOnFile(linkFaults.unlinkable, file, message));
      } else if (!(await searched.hasObjects())) {
        const message = `${quote(file.name)} takes no part in the link, because none of its members is compiled code.`;
        if (placed.library.members.length > 0)
          findings.push(findingOnFile(linkFaults.takesNoPart, file, message));
      }
    }
    return searched;
  }

  get library(): Library {
    return this.placed.library;
  }

  /** Undefined for a module with members, which is searched like an archive without an index. */
  get archive(): ArchiveContents | undefined {
    return contentsAs(this.library, 'archive');
  }

  /** Where the library has two indexes, keeps the one that serves `processors`. Both stay if both are needed. */
  async selectIndex(processors: readonly Processor[]): Promise<void> {
    const separate = this.archive?.separateIndex;
    if (!separate) return;
    const served = processors.filter((processor) => separate.processors.includes(processor));
    if (served.length > 0 && served.length < processors.length) return;
    const allNames = this.entryNames.splice(0);
    this.entryMembers.length = 0;
    this.firstEntries.clear();
    this.nextEntries.clear();
    if (served.length > 0) await this.readIndex(separate.firstEntry, this.library.symbols.length);
    else await this.readIndex(0, separate.firstEntry);
    for (const name of allNames) if (!this.has(name)) this.namesForOtherProcessor.add(name);
  }

  /** Yields the positions of the index entries for a name, in ascending order. */
  *entriesOf(name: string): Generator<number> {
    for (let entry = this.firstEntries.get(name); entry !== undefined; entry = this.nextEntries.get(entry))
      yield entry;
  }

  has(name: string): boolean {
    return this.firstEntries.has(name);
  }

  /** Decodes a member and keeps it. Gives undefined if the member is no object, or if its file is missing. */
  async member(position: number): Promise<LinkObject | undefined> {
    if (!this.opened.has(position)) this.opened.set(position, await this.open(position, this.walk));
    return this.opened.get(position);
  }

  /** Decodes a member without keeping it, unless it is kept already. */
  async glanceAt(position: number, walk = this.walk): Promise<LinkObject | undefined> {
    return this.opened.get(position) ?? this.open(position, walk);
  }

  /** Visits every object, without keeping those that were not pulled in. */
  async eachObject(visit: (object: LinkObject, position: number) => Promise<void> | void): Promise<void> {
    const { length } = this.library.members;
    const walk = new MemberWalk(this.library, this.host.decoder, this.walk.task);
    for (let position = 0; position < length && !walk.refusal; position++) {
      const object = await this.glanceAt(position, walk);
      if (object) await visit(object, position);
      if (walk.task.due) await walk.task.pause(position / length);
    }
  }

  private async hasObjects(): Promise<boolean> {
    let found = this.entryNames.length > 0;
    if (!found) await this.eachObject(() => void (found = true));
    return found;
  }

  /** Names a member as linkers do, such as "libc.a(printf.o)". */
  displayNameOf(position: number): string {
    return `${this.file.name}(${this.library.members.at(position)!.name})`;
  }

  private async open(position: number, walk: MemberWalk): Promise<LinkObject | undefined> {
    const { library } = this;
    const displayName = this.displayNameOf(position);
    const thin = this.archive?.thin;
    if (!thin) return this.openStored(this.file, this.placed, position, displayName, walk);

    // A member of a thin archive is a file of its own, or a member of another archive.
    const nested = thin.nestedMembers.get(position);
    const file = await this.host.openNamed(nested?.path ?? library.members.at(position)!.name, this.file);
    if (!file) return undefined;
    if (!nested) {
      const object = objectOf(file.library);
      if (!object) return undefined;
      return { displayName, input: this.file.name, file, library: file.library, path: [], object };
    }
    // The member is the first whose bytes start after the header that the thin archive points at.
    const { members } = file.library;
    const inner = partitionPoint(members.length, (index) => members.at(index)!.offset <= nested.headerOffset);
    if (inner === members.length) return undefined;
    const innerName = `${nested.path}(${members.at(inner)!.name})`;
    const innerWalk = new MemberWalk(file.library, walk.decoder, walk.task);
    return this.openStored(file, { library: file.library, path: [] }, inner, innerName, innerWalk);
  }

  private async openStored(
    file: LinkFile,
    { library, path }: NestedFile,
    position: number,
    displayName: string,
    walk: MemberWalk,
  ): Promise<LinkObject | undefined> {
    const member = library.members.at(position)!;
    const inner = await walk.open(library, member);
    const object = objectOf(inner);
    if (!object) return undefined;
    const innerPath = [...path, { library, member, position }];
    return { displayName, input: this.file.name, file, library: inner, path: innerPath, object };
  }

  /** Reports why a member that the index leads to could not be pulled in. `doubt` says why a linker may succeed. */
  reportUnusable(position: number, symbol: string, doubt?: string): void {
    const { library, placed, file, walk } = this;
    const member = library.members.at(position)!;
    const why = this.archive?.thin
      ? 'its file is missing or is no object'
      : (walk.refusal?.message ?? memberDefect(library, member) ?? 'it is no object that can be read');
    const { offset, size } = outermostRange(placed, { offset: member.offset, size: 1 });
    const message = `${quote(this.displayNameOf(position))} is needed for ${quote(symbol)}, but ${why}.${doubt ? ` ${doubt}` : ''}`;
    const fault = doubt ? linkFaults.cannotTell : linkFaults.unlinkable;
    this.findings.push({ ...diagnose(fault, offset, size, message), file });
  }

  /** `lastEntries` holds the latest entry of each repeated name, and is needed only while the index is built. */
  private addEntry(name: string, member: number, lastEntries: Map<string, number>): void {
    const entry = this.entryNames.length;
    this.entryNames.push(name);
    this.entryMembers.push(member);
    const previous = lastEntries.get(name) ?? this.firstEntries.get(name);
    if (previous === undefined) {
      this.firstEntries.set(name, entry);
    } else {
      this.nextEntries.set(previous, entry);
      lastEntries.set(name, entry);
    }
  }

  private async readIndex(start: number, end: number): Promise<void> {
    const { symbols } = this.library;
    const { linker } = this.host.decoder.registry.defaultToolchain;
    const lastEntries = new Map<string, number>();
    await this.walk.task.each(end - start, (position) => {
      const { name, member } = symbols.at(start + position)!;
      if (member === undefined) return;
      this.addEntry(name, member, lastEntries);
      // A versioned name is entered without its version too. The link's toolchain is not known yet, so the default
      // one strips the version. On other platforms nothing asks for the extra entry.
      const plain = linker.unversionedName?.(name) ?? name;
      if (plain !== name) this.addEntry(plain, member, lastEntries);
    });
  }

  private async makeIndex(): Promise<void> {
    const lastEntries = new Map<string, number>();
    await this.eachObject(({ object }, member) =>
      this.walk.task.each(object.symbols.length, (position) => {
        const symbol = object.symbols.at(position)!;
        if (!isDefined(symbol) || !isGlobal(symbol)) return;
        const name = object.toolchain.linker.unversionedName?.(symbol.name) ?? symbol.name;
        this.addEntry(name, member, lastEntries);
      }),
    );
  }
}
