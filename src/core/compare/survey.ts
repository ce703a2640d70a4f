// Collects what the parts of one comparison find, and gives them what they all need.
import type { Task } from '../base/task';
import { someOf } from '../base/text';
import type { CodeReader } from '../code/reader';
import { MemberWalk } from '../decode/member-walk';
import { pathName, type NestedFile } from '../decode/nested-files';
import type { Demangle } from '../demangle';
import type { Library } from '../model/library';
import {
  mapVersions,
  SIDES,
  type Change,
  type Findings,
  type IncidentalDifference,
  type Side,
  type Versions,
} from './change';

const NAMED_FILES = 3;

/** Names a member for a message, or says "the file" of the outermost one. */
export function fileName(file: Pick<NestedFile, 'path'>): string {
  return pathName(file) || 'the file';
}

/** The words " in a.o" for a member, and none for the outermost file. */
export function inMember(file: Pick<NestedFile, 'path'>): string {
  return file.path.length > 0 ? ` in ${pathName(file)}` : '';
}

export class Survey {
  readonly changes: Change[] = [];
  /** How many of the files that differ had their declarations or types compared, and how many only their symbols. */
  readonly reach = { types: 0, symbols: 0 };
  /** Set if some content could not be read at all, so that the lack of a breaking change proves nothing. */
  isBlind = false;
  private readonly walks: Versions<MemberWalk>;
  private readonly incidentalBySubject = new Map<string, IncidentalDifference>();
  private readonly sentences = new Set<string>();
  private readonly filesByNote = new Map<string, Set<string>>();

  constructor(
    libraries: Versions<Library>,
    readonly reader: CodeReader,
    readonly demangle: Demangle,
    /** It reports no progress. */
    readonly task: Task,
  ) {
    this.walks = mapVersions(libraries, (library) => new MemberWalk(library, reader.decoder, task));
  }

  /** Decodes a member within the budget of its side. */
  async open(side: Side, { library, path }: NestedFile, position: number): Promise<NestedFile> {
    const member = library.members.at(position)!;
    return {
      library: await this.walks[side].open(library, member),
      path: [...path, { library, member, position }],
    };
  }

  add({ changes, notes }: Findings): void {
    for (const change of changes) this.changes.push(change);
    for (const note of notes) this.note(note);
  }

  /** The first difference of a subject stands for all. */
  addIncidental(difference: IncidentalDifference): void {
    if (!this.hasIncidental(difference.subject)) this.incidentalBySubject.set(difference.subject, difference);
  }

  hasIncidental(subject: string): boolean {
    return this.incidentalBySubject.has(subject);
  }

  note(sentence: string): void {
    this.sentences.add(sentence);
  }

  /** A note that holds for several files is given once. In `sentence`, "FILES" stands for their names. */
  noteOn(file: Pick<NestedFile, 'path'>, sentence: string): void {
    const names = this.filesByNote.get(sentence) ?? new Set();
    this.filesByNote.set(sentence, names.add(fileName(file)));
  }

  get incidental(): IncidentalDifference[] {
    return [...this.incidentalBySubject.values()];
  }

  get notes(): string[] {
    const refusals = SIDES.flatMap((side) => this.walks[side].refusal ?? []);
    return [
      ...this.sentences,
      ...Array.from(this.filesByNote, ([sentence, names]) =>
        sentence.replace('FILES', () => someOf([...names], NAMED_FILES)),
      ),
      ...refusals.map(({ code, message }) => `${code}: ${message}`),
    ];
  }
}
