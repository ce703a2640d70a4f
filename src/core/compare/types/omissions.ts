// Gathers what the comparison of types could not look at, and words it.
import { byteSize, counted, quote, someOf } from '../../base/text';
import { DebugNotes } from '../../debug/notes';
import { ALLOWANCE_NOTE, type TextAllowance } from '../../debug/text-allowance';
import type { NestedFile } from '../../decode/nested-files';
import type { Demangle } from '../../demangle';
import type { DebugInfo } from '../../model/debug-info';
import { SIDES, type Side, type Versions } from '../change';
import { isMisdescribed } from './changes';
import { makeshiftNameOf } from './names';
import { isExportPair, type Reach } from './reach';

const SHOWN_NAMES = 5;
const BUILD_NAMES: Versions<string> = { before: 'old', after: 'new' };
/** The vtables, type descriptions, thunks and guards of C++ have no declaration that could be described. */
const MADE_BY_COMPILER = /^_?_Z[TG]|^\?\?_[78R]/;

export class Omissions {
  /** Set if the unchanged objects were searched only up to that size. */
  searchedBytes?: number;
  private readonly readerNotes: Versions<DebugNotes> = { before: new DebugNotes(), after: new DebugNotes() };
  private readonly objectsWithoutTypes: Versions<number> = { before: 0, after: 0 };
  private hasTypes = false;
  private readonly undescribed = new Set<string>();
  private readonly unreadable = new Set<string>();
  private readonly undefinedTypes = new Set<string>();

  addObject(side: Side, file: NestedFile, info: DebugInfo, hasTypes: boolean): void {
    this.readerNotes[side].add(file, info);
    this.hasTypes ||= hasTypes;
    // A reader's own note gives the reason better.
    if (!hasTypes && info.notes.length === 0) this.objectsWithoutTypes[side]++;
  }

  addReach({ exports, undescribed, unreadable, undefinedTypes }: Reach): void {
    for (const symbol of undescribed) if (!MADE_BY_COMPILER.test(symbol)) this.undescribed.add(symbol);
    for (const pair of exports) if (isMisdescribed(pair)) this.undescribed.add(pair.before.symbol);
    for (const pair of unreadable)
      this.unreadable.add(
        isExportPair(pair) ? pair.before.symbol : (pair.name ?? makeshiftNameOf(pair.before)),
      );
    for (const name of undefinedTypes) this.undefinedTypes.add(name);
  }

  sentences(demangle: Demangle, allowance: TextAllowance): string[] {
    const { undescribed, unreadable, undefinedTypes, searchedBytes } = this;
    const some = (names: Set<string>): string =>
      someOf(
        [...names].slice(0, SHOWN_NAMES).map((name) => quote(demangle(name))),
        SHOWN_NAMES,
        names.size,
      );
    const sentences = [
      ...SIDES.flatMap((side) => this.sentencesOn(side)),
      this.hasTypes &&
        undescribed.size > 0 &&
        `Only the symbol was compared of ${counted(undescribed.size, 'export')} that the debug information of one or both builds does not describe: ${some(undescribed)}.`,
      undefinedTypes.size > 0 &&
        `The layout was not compared of ${counted(undefinedTypes.size, 'type')} that the changed members of one or both builds only declare: ${some(undefinedTypes)}.`,
      unreadable.size > 0 &&
        `The debug information does not give every type within ${some(unreadable)}, and those were not compared.`,
      searchedBytes !== undefined &&
        `Only the first ${byteSize(searchedBytes)} of unchanged members were searched for exports that reach a changed type, and for signs that it is private.`,
      allowance.wasExceeded && ALLOWANCE_NOTE,
    ];
    return [...new Set(sentences.filter((sentence) => sentence !== false))];
  }

  private sentencesOn(side: Side): string[] {
    const notes = this.readerNotes[side];
    if (notes.described === 0) return [];
    const sentences = notes.sentences();
    const build = `the ${BUILD_NAMES[side]} build`;
    const count = this.objectsWithoutTypes[side];
    if (count > 0)
      sentences.push(
        `The debug information of ${counted(count, 'changed object')} in ${build} has no types, as after -g1 or from an assembler.`,
      );
    const [damage] = notes.diagnostics.toArray();
    if (damage)
      sentences.push(
        `The debug information of ${build} is damaged, so a change may be missed. ${damage.message}`,
      );
    return sentences;
  }
}
