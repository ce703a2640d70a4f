// Compares an archive's symbol index with what its members define, and finds an index that is stale or missing and a
// member that is stored twice.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { quote } from '../base/text';
import { objectOf, type ArchiveContents, type IndexRule } from '../model/contents';
import { diagnose, DiagnosticList, isError, type Fault } from '../model/diagnostic';
import { rangeInParent, type Library } from '../model/library';
import type { Member } from '../model/member';
import type { ObjectFile } from '../model/object';
import type { SymbolColumns } from '../model/symbol-columns';
import type { Toolchain } from '../model/toolchain';
import { symbolColumnsOf } from '../symbols/columns';

/**
 * The positions of the symbols of an object that an index may list, and those among them that it must list. The two
 * differ because librarians disagree about common symbols and, on some platforms, about weak definitions and references.
 */
function indexableSymbols(
  { bindings, definitions }: SymbolColumns,
  { weakSymbolsOptionalInIndex }: Toolchain,
): { allowed: number[]; required: number[] } {
  const allowed: number[] = [];
  const required: number[] = [];
  for (let position = 0; position < bindings.length; position++) {
    if (bindings[position] === 'local') continue;
    const isOptionalWeak = bindings[position] === 'weak' && weakSymbolsOptionalInIndex;
    if (definitions[position] !== 'undefined' || isOptionalWeak) allowed.push(position);
    if (definitions[position] === 'defined' && !isOptionalWeak) required.push(position);
  }
  return { allowed, required };
}

export class IndexCheck {
  readonly diagnostics = new DiagnosticList();
  /** The positions in the index of each member's entries. The key is its offset, as a member may be listed twice. */
  private entriesByOffset?: Map<number, number[]>;
  /** Every name in the index. Microsoft's and Apple's tools list a name only for the first member that defines it. */
  private indexedNames?: Set<string>;
  /** For each name that several members share, the symbols that the members seen so far define. */
  private readonly definitionsByMemberName = new Map<string, Set<string>>();
  private readonly memberNameCounts = new Map<string, number>();
  private hasReportedMissingIndex = false;

  constructor(
    private readonly archive: ArchiveContents,
    private readonly rule: IndexRule,
    private readonly task: Task,
  ) {}

  async add(member: Member, inner: Library): Promise<void> {
    const object = objectOf(inner);
    // Librarians index only relocatable objects, and do not look into compressed members.
    if (!object || object.linked || inner.compression || inner.diagnostics.some(isError)) return;
    this.entriesByOffset ??= await this.readIndex();
    const columns = await symbolColumnsOf(object, this.task);
    const { names } = columns;
    const { allowed, required } = indexableSymbols(columns, object.toolchain);
    const report = (fault: Fault, position: number, message: string): void => {
      const { offset, size } = rangeInParent(member, inner, object.symbols.at(position)!.record);
      this.diagnostics.add(diagnose(fault, offset, size, message));
    };

    const { isPresent, stale, missing, memberTwice } = this.rule;
    const remedy = object.indexRemedy ?? this.rule.remedy;
    const name = quote(member.name);
    if (isPresent && !(await this.listsExactly(member, allowed, names))) {
      const indexedNames = await this.allNames();
      await this.task.each(required.length, (index) => {
        const symbol = names[required[index]!]!;
        if (indexedNames.has(symbol)) return;
        report(stale, required[index]!, `${name} defines ${quote(symbol)}, which the index lacks. ${remedy}`);
      });
      const defined = new Set(allowed.map((position) => names[position]!));
      if (!object.hidesSymbols) this.reportUndefinedEntries(member, defined, remedy);
    } else if (!isPresent && missing && required[0] !== undefined && !this.hasReportedMissingIndex) {
      this.hasReportedMissingIndex = true;
      const message = `There is no symbol index, so a linker cannot find ${quote(names[required[0]]!)} in ${name}, or any other symbol. ${remedy}`;
      report(missing, required[0], message);
    }

    const repeated = memberTwice && this.repeatedDefinition(member, object, required);
    if (memberTwice && repeated !== undefined) {
      const message = `${name} is stored twice, and both copies define ${quote(names[repeated]!)}. A linker takes the first. ${memberTwice.remedy}`;
      report(memberTwice.fault, repeated, message);
    }
  }

  private async readIndex(): Promise<Map<number, number[]>> {
    const { index, members } = this.archive;
    const offsets: number[] = [];
    await this.task.each(members.length, (position) => {
      const { name, offset } = members.at(position)!;
      offsets.push(offset);
      this.memberNameCounts.set(name, (this.memberNameCounts.get(name) ?? 0) + 1);
    });
    const entries = new Map<number, number[]>();
    await this.task.inRuns(index.length, (start, end) => {
      for (let position = start; position < end; position++) {
        const { member } = index.at(position)!;
        if (member !== undefined) addTo(entries, offsets[member]!, position);
      }
    });
    return entries;
  }

  /** Most librarians list a member's symbols in their own order, which shows an index sound without any set of names. */
  private async listsExactly(member: Member, positions: number[], names: string[]): Promise<boolean> {
    const entries = this.entriesByOffset!.get(member.offset) ?? [];
    let isSame = entries.length === positions.length;
    await this.task.inRuns(entries.length, (start, end) => {
      for (let at = start; isSame && at < end; at++)
        isSame = this.archive.index.at(entries[at]!)!.name === names[positions[at]!];
    });
    return isSame;
  }

  private async allNames(): Promise<Set<string>> {
    const { index } = this.archive;
    if (this.indexedNames) return this.indexedNames;
    const names = new Set<string>();
    await this.task.each(index.length, (position) => names.add(index.at(position)!.name));
    this.indexedNames = names;
    return names;
  }

  private reportUndefinedEntries(member: Member, defined: Set<string>, remedy: string): void {
    for (const position of this.entriesByOffset!.get(member.offset) ?? []) {
      const { name, record } = this.archive.index.at(position)!;
      if (defined.has(name)) continue;
      const message = `The index lists ${quote(name)} for ${quote(member.name)}, which does not define it. ${remedy}`;
      this.diagnostics.add(diagnose(this.rule.stale, record.offset, record.size, message));
    }
  }

  /**
   * Finds a symbol that an earlier member of the same name also defines. Equal member names alone are no fault, since
   * source files in different folders often produce them.
   */
  private repeatedDefinition(
    { name }: Member,
    object: ObjectFile,
    definitions: number[],
  ): number | undefined {
    if (this.memberNameCounts.get(name) === 1 || this.archive.importsFromDlls) return undefined;
    const earlier = this.definitionsByMemberName.get(name) ?? new Set();
    const symbols = object.undocumentedSymbols ?? object.symbols;
    const strong = definitions.flatMap((position) => {
      const symbol = symbols.at(position)!;
      return symbol.binding === 'global' && symbol.comdat === undefined
        ? { position, symbol: symbol.name }
        : [];
    });
    const repeated = strong.find(({ symbol }) => earlier.has(symbol));
    for (const { symbol } of strong) earlier.add(symbol);
    this.definitionsByMemberName.set(name, earlier);
    return repeated?.position;
  }
}
