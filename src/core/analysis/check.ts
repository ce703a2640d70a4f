import { addTo } from '../base/sequence';
import { counted, quote } from '../base/text';
import type { MemberWalk } from '../decode/member-walk';
import { architectureText } from '../model/architecture';
import { commonFaults, diagnose, DiagnosticList, isError, type Diagnostic } from '../model/diagnostic';
import { memberDefect, rangeInParent, type Library } from '../model/library';
import type { Member } from '../model/member';
import type { LibrarySymbol } from '../model/symbol';
import { TargetTally, type TargetGroup } from './targets';

/** The faults that show only when a library is held against its decoded members. */
export class CrossCheck {
  private readonly found = new DiagnosticList();
  private readonly targets = new TargetTally();
  /** The index entries of each member, by its offset, since one member may be listed twice. */
  private indexed?: Map<number, LibrarySymbol[]>;

  constructor(
    private readonly library: Library,
    private readonly walk: MemberWalk,
  ) {}

  async add(member: Member, inner: Library): Promise<void> {
    // The slices of a universal file differ on purpose.
    if (!this.library.universal)
      this.targets.add(member, this.walk.decoder.registry.architectureOf(inner.source));
    const rule = this.library.indexRule;
    if (rule?.memberFormat === inner.format && !inner.diagnostics.some(isError))
      await this.compareWithIndex(member, inner);
  }

  diagnostics(): Diagnostic[] {
    const [usual, ...others] = this.targets.toArray();
    const text = ({ architecture }: TargetGroup): string =>
      (architecture.littleEndian ? 'little-endian ' : '') + architectureText(architecture);
    const mixed = others.map((other) => {
      const { count, example } = other;
      const message = `${counted(count, 'object')}, such as ${quote(example.name)}, for ${text(other)}; ${counted(usual!.count, 'other')} for ${text(usual!)}.`;
      return diagnose(commonFaults.mixedTargets, example.offset, 4, message);
    });
    return [...mixed.slice(0, 8), ...this.found.toArray()];
  }

  private async compareWithIndex(member: Member, inner: Library): Promise<void> {
    const { library, found } = this;
    const { task } = this.walk;
    const { fault } = library.indexRule!;
    if (!this.indexed) {
      const indexed = (this.indexed = new Map<number, LibrarySymbol[]>());
      await task.each(library.symbols.length, (index) => {
        const symbol = library.symbols.at(index)!;
        if (symbol.member !== undefined) addTo(indexed, library.members.at(symbol.member)!.offset, symbol);
      });
    }
    const listed = new Map(this.indexed.get(member.offset)?.map((symbol) => [symbol.name, symbol]));
    const symbols = inner.object?.symbols ?? [];
    const defined = new Set<string>();
    await task.each(symbols.length, (index) => {
      const { name, definition, binding, record } = symbols.at(index)!;
      if (definition !== 'defined' || binding === 'local') return;
      defined.add(name);
      if (listed.has(name)) return;
      const { offset, size } = rangeInParent(member, inner, record);
      found.add(
        diagnose(fault, offset, size, `${quote(member.name)} defines ${quote(name)}, which the index lacks.`),
      );
    });
    for (const { name, record } of listed.values()) {
      if (defined.has(name)) continue;
      const message = `The index lists ${quote(name)} for ${quote(member.name)}, which does not define it.`;
      found.add(diagnose(fault, record.offset, record.size, message));
    }
  }
}

/** Every diagnostic of a library and of its members at any depth, at the library's own offsets. */
export async function checkDeeply(library: Library, walk: MemberWalk): Promise<Diagnostic[]> {
  const identity = ({ code, offset }: Diagnostic): string => `${code}@${offset}`;
  // A decoder may have looked into a member itself.
  const known = new Set(library.diagnostics.map(identity));
  const found = new DiagnosticList();
  const crossCheck = new CrossCheck(library, walk);
  for (const member of library.members) {
    if (walk.refusal) break;
    if (memberDefect(library, member)) continue;
    const inner = await walk.open(library, member);
    await crossCheck.add(member, inner);
    for (const diagnostic of inner.members.length > 0 ? await checkDeeply(inner, walk) : inner.diagnostics) {
      const { offset, size } = rangeInParent(member, inner, {
        offset: diagnostic.offset,
        size: diagnostic.length,
      });
      const moved = {
        ...diagnostic,
        offset,
        length: size,
        message: `In ${quote(member.name)}: ${diagnostic.message}`,
      };
      if (!known.has(identity(moved))) found.add(moved);
    }
  }
  return [...library.diagnostics, ...found.toArray(), ...crossCheck.diagnostics()];
}
