// A table of which objects in a library define and use each global name. It tells what a member needs and what needs
// the member, and what the library as a whole needs from outside.
import { partitionPoint } from '../base/binary-search';
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { Turns } from '../symbols/turns';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { innermostFiles, pathName, type NestedFile } from '../decode/nested-files';
import { objectOf } from '../model/contents';
import type { Library } from '../model/library';
import { limits } from '../model/limits';
import type { ObjectFile } from '../model/object';
import { symbolColumnsOf } from '../symbols/columns';
import { needsDefinition } from '../symbols/object-symbols';

/** The objects that define and use one global name, as ascending positions in `ReferenceTable.objects`. */
export interface NameUse {
  name: string;
  definers: number[];
  users: number[];
  /**
   * Whether some reference needs a definition. Weak references, and names that a linker or loader supplies, do not.
   */
  isNeeded: boolean;
}

export interface ListedObject {
  /** The positions of the members that lead to the object. */
  path: number[];
  name: string;
}

/** A dependency between a member and another object, with the symbols that cause it. */
export interface MemberDependency {
  object: ListedObject;
  symbols: string[];
}

export interface MemberDependencies {
  needs: MemberDependency[];
  neededBy: MemberDependency[];
  /** The names that the member needs and that no member defines. */
  outside: string[];
  defined: string[];
}

/** The table holds no reference to the library, so it can be kept after the library is closed. */
export class ReferenceTable {
  readonly objects: ListedObject[] = [];
  readonly names: NameUse[] = [];
  isComplete = false;
  private readonly byName = new Map<string, NameUse>();
  /** How many members, and objects in them, have been read completely. A cancelled reading resumes from there. */
  private resumeAt = { members: 0, objects: 0 };
  private readonly turns = new Turns();

  /** Reads the members that have not been read yet. Calls that overlap take turns. */
  complete(library: Library, decoder: Decoder, task: Task): Promise<this> {
    return this.turns.take(task, () => this.readRemaining(library, decoder, task));
  }

  get(name: string): NameUse | undefined {
    return this.byName.get(name);
  }

  /** Whether the library needs a name that none of its members defines. */
  isFromOutside(name: string): boolean {
    const use = this.byName.get(name);
    return use !== undefined && use.isNeeded && use.definers.length === 0;
  }

  async neededFromOutside(task: Task): Promise<string[]> {
    const needed: string[] = [];
    await task.each(this.names.length, (position) => {
      const { name } = this.names[position]!;
      if (this.isFromOutside(name)) needed.push(name);
    });
    return needed;
  }

  /** The dependencies of the outermost member at a position, including those of all objects inside it. */
  async dependenciesOf(member: number, task: Task): Promise<MemberDependencies> {
    const { objects } = this;
    const firstFrom = (position: number): number =>
      partitionPoint(objects.length, (index) => objects[index]!.path[0]! < position);
    // The objects are in the order of their members, so those of one member are consecutive.
    const start = firstFrom(member);
    const end = firstFrom(member + 1);
    const isOwn = (object: number): boolean => object >= start && object < end;
    const hasOwn = (ascending: number[]): boolean => {
      const candidate = ascending[partitionPoint(ascending.length, (index) => ascending[index]! < start)];
      return candidate !== undefined && isOwn(candidate);
    };
    const needs = new Map<number, string[]>();
    const neededBy = new Map<number, string[]>();
    const outside: string[] = [];
    const defined: string[] = [];
    await task.each(this.names.length, (position) => {
      const { name, definers, users, isNeeded } = this.names[position]!;
      if (hasOwn(definers)) {
        defined.push(name);
        for (const user of users) if (!isOwn(user)) addTo(neededBy, user, name);
      } else if (hasOwn(users)) {
        if (definers.length > 0) addTo(needs, definers[0]!, name);
        else if (isNeeded) outside.push(name);
      }
    });
    const ties = (found: Map<number, string[]>): MemberDependency[] =>
      [...found]
        .sort(([a], [b]) => a - b)
        .map(([object, symbols]) => ({ object: objects[object]!, symbols }));
    return { needs: ties(needs), neededBy: ties(neededBy), outside, defined };
  }

  private async readRemaining(root: Library, decoder: Decoder, task: Task): Promise<this> {
    if (this.isComplete) return this;
    const walk = new MemberWalk(root, decoder, task.withoutProgress());
    const first = this.resumeAt.members;
    this.objects.length = this.resumeAt.objects;
    for await (const placed of innermostFiles(root, walk, (path) => path[0]!.position >= first)) {
      const member = placed.path[0]?.position ?? 0;
      if (member > this.resumeAt.members) this.resumeAt = { members: member, objects: this.objects.length };
      const object = objectOf(placed.library);
      if (object) await this.add(placed, object, walk.task);
      if (task.due) await task.pause(member / (root.members.length || 1));
    }
    this.isComplete = true;
    return this;
  }

  private async add(placed: NestedFile, object: ObjectFile, task: Task): Promise<void> {
    const id = this.objects.length;
    this.objects.push({ path: placed.path.map(({ position }) => position), name: pathName(placed) });
    const columns = await symbolColumnsOf(object, task);
    await task.each(columns.names.length, (position) => {
      if (columns.bindings[position] === 'local') return;
      const name = columns.names[position]!;
      let use = this.byName.get(name);
      if (!use) {
        if (this.names.length >= limits.entries) return;
        use = { name, definers: [], users: [], isNeeded: false };
        this.byName.set(name, use);
        this.names.push(use);
      }
      const list = columns.definitions[position] === 'undefined' ? use.users : use.definers;
      // A member at which reading was cancelled is read again, so its objects may be in the list already.
      if ((list.at(-1) ?? -1) < id) list.push(id);
      use.isNeeded ||= needsDefinition(object, columns, position);
    });
  }
}
