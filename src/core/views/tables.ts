import { groupTitle, symbolsByKind } from '../analysis/symbol-kinds';
import { concat, sequence, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import { compareText, shorten, visibleLines } from '../base/text';
import type { Decoder } from '../decode/decoder';
import { memberDefect, type Library } from '../model/library';
import { memberLabel } from '../model/member';
import { displayText } from './display-text';
import type { MemberColumn, MemberRow, MemberSort, SymbolRow } from './types';

const SHOWN_BLOCK_LENGTH = 8000;

/** A library's members and symbols as the rows of two tables. */
export class Tables {
  private readonly orders = new Map<MemberColumn, Uint32Array>();

  constructor(
    private readonly library: Library,
    private readonly decoder: Decoder,
  ) {}

  /** The members' positions, in the order of the rows. */
  async memberOrder({ column, descending }: MemberSort, task: Task): Promise<Sequence<number>> {
    const { length } = this.library.members;
    const order = column === 'position' ? undefined : await this.ascending(column, task);
    return sequence(length, (row) => {
      const rank = descending ? length - 1 - row : row;
      return order ? order[rank]! : rank;
    });
  }

  async memberRowOf(member: number, { column, descending }: MemberSort, task: Task): Promise<number> {
    const rank = column === 'position' ? member : (await this.ascending(column, task)).indexOf(member);
    return descending ? this.library.members.length - 1 - rank : rank;
  }

  async memberRows(sort: MemberSort, task: Task): Promise<Sequence<MemberRow>> {
    const { library, decoder } = this;
    const order = await this.memberOrder(sort, task);
    return sequence(order.length, (row) => {
      const position = order.at(row)!;
      const member = library.members.at(position)!;
      const { title, role } = decoder.registry.memberKind(library, member);
      const { size, time } = member;
      return {
        member: position,
        name: displayText(memberLabel(member)),
        size,
        time,
        kind: title,
        compressed: role === 'compressed',
        defect: memberDefect(library, member),
      };
    });
  }

  /** Each group's heading, then its symbols. */
  async symbolRows(task: Task): Promise<Sequence<SymbolRow>> {
    const { library } = this;
    const { groups, demangle } = await symbolsByKind(library, task);
    const block = (text?: string): string | undefined =>
      text && visibleLines(shorten(text, SHOWN_BLOCK_LENGTH));
    const rowOf = (symbol: number): SymbolRow => {
      const { name, signature, documentation, member } = library.symbols.at(symbol)!;
      const readable = demangle(name);
      const owner = library.members.at(member);
      return {
        symbol,
        name: displayText(readable),
        rawName: readable === name ? undefined : displayText(name),
        signature: block(signature),
        documentation: block(documentation),
        member,
        memberName: owner && displayText(memberLabel(owner)),
      };
    };
    return concat<SymbolRow>(
      groups.flatMap(({ kind, symbols }) => [
        [{ heading: groupTitle(kind), count: symbols.length }],
        sequence(symbols.length, (index) => rowOf(symbols[index]!)),
      ]),
    );
  }

  async symbolRowOf(symbol: number, task: Task): Promise<number> {
    let row = 0;
    for (const { symbols } of (await symbolsByKind(this.library, task)).groups) {
      const position = symbols.indexOf(symbol);
      if (position >= 0) return row + 1 + position;
      row += 1 + symbols.length;
    }
    return 0;
  }

  private async ascending(column: Exclude<MemberColumn, 'position'>, task: Task): Promise<Uint32Array> {
    const known = this.orders.get(column);
    if (known) return known;
    const { library, decoder } = this;
    const { members } = library;
    const texts: string[] = [];
    const numbers: number[] = [];
    const isNumeric = column === 'size' || column === 'time';
    await task.each(members.length, (index) => {
      const member = members.at(index)!;
      if (isNumeric) numbers.push(member[column] ?? -1);
      else
        texts.push(
          (column === 'name'
            ? member.name
            : decoder.registry.memberKind(library, member).title
          ).toLowerCase(),
        );
    });
    const order = await task.sortedIndexes(members.length, (a, b) =>
      isNumeric ? numbers[a]! - numbers[b]! : compareText(texts[a]!, texts[b]!),
    );
    this.orders.set(column, order);
    return order;
  }
}
