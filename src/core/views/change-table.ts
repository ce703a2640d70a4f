// The report on an update as the comparison page shows it: a summary, rows that can be filtered, and the details of one
// change. All text from the files is escaped here.
import type { Task } from '../base/task';
import { counted, shorten, visible, visibleLines } from '../base/text';
import {
  SIDES,
  type Change,
  type ChangedVersion,
  type IncidentalDifference,
  type UpdateReport,
  type UpdateVerdict,
  type Versions,
} from '../compare/change';
import { pathName } from '../decode/nested-files';
import { pageOf } from './page';
import type { PageRange, RowPage } from './types';

/** An address goes into URIs, and the name of a changed string may be as long as the string. */
const MAX_ADDRESS_NAME = 200;
const MAX_ROW_TEXT = 300;
const MAX_LINE_TEXT = 2000;
const MAX_LISTED = 200;

/** Identifies a change by name and not by position, so that it outlives a rebuild and a swap of the two files. */
export interface ChangeAddress {
  kind: string;
  name: string;
  /** How many earlier changes have the same kind and name. */
  repeat: number;
}

/** What of a change the diff editor can show. "listings" are those of the two whole files. */
export type ChangeView = 'code' | 'lines' | 'members' | 'listings';

export interface UpdateSummary {
  verdict: UpdateVerdict;
  reasons: string[];
  notes: string[];
  incidental: IncidentalDifference[];
  changeCount: number;
  breakingCount: number;
}

export interface ChangeRow extends Pick<Change, 'change' | 'kind' | 'name' | 'breaking' | 'message'> {
  address: ChangeAddress;
}

export interface VersionDetails {
  /** It is empty if the compared file itself has what changed. */
  member: string;
  lines: string[];
}

export interface ChangeDetails extends ChangeRow, Partial<Versions<VersionDetails>> {
  reachedBy: string[];
  /** A click opens the first. */
  views: ChangeView[];
}

export function viewsOf(change: Change): ChangeView[] {
  const versions = SIDES.flatMap((side) => change[side] ?? []);
  const views: ChangeView[] = [];
  // An empty side says that the function is not there, so it must not stand for one whose code is unknown.
  if (versions.length > 0 && versions.every(({ codeSymbol }) => codeSymbol !== undefined)) views.push('code');
  if (versions.length > 0 && change.kind === 'member') views.push('members');
  else if (versions.some(({ lines }) => lines.length > 0)) views.push('lines');
  return views.length > 0 ? views : ['listings'];
}

/** Escapes the first texts of a list, and counts the rest in a last one. */
function listed(texts: readonly string[], noun: string): string[] {
  const shown = texts.slice(0, MAX_LISTED).map((text) => visible(shorten(text, MAX_LINE_TEXT)));
  const rest = texts.length - shown.length;
  return rest > 0 ? [...shown, `… and ${counted(rest, `more ${noun}`)}`] : shown;
}

function detailsOfVersion(version: ChangedVersion | undefined): VersionDetails | undefined {
  return version && { member: visible(pathName(version)), lines: listed(version.lines, 'line') };
}

function keyOf({ kind, name }: Pick<Change, 'kind' | 'name'>): string {
  return `${kind}\n${name}`;
}

function searchedText(change: Change): string {
  const members = SIDES.map((side) => pathName(change[side] ?? { path: [] }));
  const words = [change.breaking ? 'breaking' : '', change.change, change.kind, change.name, change.message];
  return visible([...words, ...members].join(' ')).toLowerCase();
}

export class ChangeTable {
  private readonly addresses: ChangeAddress[] = [];
  /** The positions of the changes of each kind and name. */
  private readonly positions = new Map<string, number[]>();
  /** What the filter looks through, for each change. It is made for the first filter. */
  private readonly searchedTexts: string[] = [];
  private breakingCount = 0;
  private lastFiltered?: { filter: string; positions: number[] };

  private constructor(private readonly report: UpdateReport) {}

  static async of(report: UpdateReport, task: Task): Promise<ChangeTable> {
    const table = new ChangeTable(report);
    await task.withoutProgress().each(report.changes.length, (position) => table.index(position));
    return table;
  }

  get summary(): UpdateSummary {
    const { verdict, reasons, notes, incidental, changes } = this.report;
    return {
      verdict,
      reasons: listed(reasons, 'reason'),
      notes: listed(notes, 'note'),
      incidental: incidental.map(({ subject, example, remedy }) => ({
        subject: visible(subject),
        example: example && visible(example),
        remedy: remedy && visible(remedy),
      })),
      changeCount: changes.length,
      breakingCount: this.breakingCount,
    };
  }

  async page(filter: string, range: PageRange, task: Task): Promise<RowPage<ChangeRow>> {
    const { total, rows } = pageOf(await this.filtered(filter, task), range);
    return { total, rows: rows.map((position) => this.rowAt(position)) };
  }

  /** Gives -1 if the change is gone, or if the filter hides it. */
  async rowOf(filter: string, address: ChangeAddress, task: Task): Promise<number> {
    return (await this.filtered(filter, task)).indexOf(this.positionOf(address));
  }

  find(address: ChangeAddress): Change | undefined {
    return this.report.changes[this.positionOf(address)];
  }

  details(address: ChangeAddress): ChangeDetails | undefined {
    const change = this.find(address);
    if (!change) return undefined;
    return {
      ...this.rowAt(this.positionOf(address)),
      name: visible(shorten(change.name, MAX_LINE_TEXT)),
      message: visibleLines(change.message),
      before: detailsOfVersion(change.before),
      after: detailsOfVersion(change.after),
      reachedBy: listed(change.reachedBy ?? [], 'name'),
      views: viewsOf(change),
    };
  }

  private index(position: number): void {
    const { kind, name: fullName, breaking } = this.report.changes[position]!;
    const name = shorten(fullName, MAX_ADDRESS_NAME);
    const key = keyOf({ kind, name });
    const namesakes = this.positions.get(key) ?? [];
    this.addresses.push({ kind, name, repeat: namesakes.length });
    namesakes.push(position);
    this.positions.set(key, namesakes);
    if (breaking) this.breakingCount++;
  }

  private positionOf(address: ChangeAddress): number {
    return this.positions.get(keyOf(address))?.[address.repeat] ?? -1;
  }

  private rowAt(position: number): ChangeRow {
    const { change, kind, name, breaking, message } = this.report.changes[position]!;
    return {
      address: this.addresses[position]!,
      change,
      kind: visible(kind),
      name: visible(shorten(name, MAX_ROW_TEXT)),
      breaking,
      message: visible(shorten(message, MAX_ROW_TEXT)),
    };
  }

  /** The positions of the changes that have every word of the filter, in either case. */
  private async filtered(filter: string, task: Task): Promise<number[]> {
    if (this.lastFiltered?.filter === filter) return this.lastFiltered.positions;
    const { changes } = this.report;
    const words = filter.toLowerCase().match(/\S+/g) ?? [];
    const positions: number[] = [];
    await task.each(changes.length, (position) => {
      const text =
        words.length > 0 ? (this.searchedTexts[position] ??= searchedText(changes[position]!)) : '';
      if (words.every((word) => text.includes(word))) positions.push(position);
    });
    this.lastFiltered = { filter, positions };
    return positions;
  }
}
