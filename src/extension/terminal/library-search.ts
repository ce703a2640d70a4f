// Searches one file for the definitions of a symbol: an object, a shared library, or a library of objects at any depth.
import type { Sequence } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import type { Decoder } from '../../core/decode/decoder';
import { MemberWalk } from '../../core/decode/member-walk';
import { innermostFiles, pathName, type MemberStep, type NestedFile } from '../../core/decode/nested-files';
import { architectureText } from '../../core/model/architecture';
import { contentsAs, objectOf } from '../../core/model/contents';
import { isError } from '../../core/model/diagnostic';
import type { Library } from '../../core/model/library';
import {
  isDefined,
  isGlobal,
  restrictionsOf,
  type DynamicSymbol,
  type ObjectFile,
} from '../../core/model/object';
import type { NavigationTarget } from '../../core/views/types';
import type { Difference } from './differences';
import type { NameMatcher } from './name-matcher';

/** A definition of the wanted symbol, or of one like it. */
export interface Definition {
  readableName: string;
  /** How it differs from the wanted symbol. The list is empty for a definition that a linker would accept. */
  differences: Difference[];
  isWeak: boolean;
  /** Short phrases on the symbol and its object, such as "weak function" and "x86-64". */
  facts: string[];
  /** The names of the members that lead to the object. It is empty for a loose object. */
  member: string;
  target: NavigationTarget;
}

/** Receives a definition, and the steps to the file in which its `target` lies. */
export type DefinitionSink = (definition: Definition, path: MemberStep[]) => void;

interface SymbolMatch<Symbol> {
  symbol: Symbol;
  position: number;
  differences: Difference[];
}

function isAboutImport(difference: Difference): boolean {
  return difference === 'onlyImport' || difference === 'notImport';
}

export class LibrarySearch {
  constructor(
    private readonly matcher: NameMatcher,
    private readonly decoder: Decoder,
    private readonly task: Task,
  ) {}

  /** Returns false if a part of the file could not be read, so that a definition may have been missed. */
  async search(root: Library, sink: DefinitionSink): Promise<boolean> {
    const walk = new MemberWalk(root, this.decoder, this.task);
    const membersWithObjects = new Set<number | undefined>();
    let isWhole = !root.diagnostics.some(isError);
    for await (const file of innermostFiles(root, walk)) {
      const object = objectOf(file.library);
      const isAbsent = file.path.at(-1)?.member.absent !== undefined;
      if (!isAbsent && file.library.diagnostics.some(isError)) isWhole = false;
      if (!object) continue;
      membersWithObjects.add(file.path[0]?.position);
      await this.searchObject(file, object, sink);
    }
    await this.searchIndex(root, membersWithObjects, sink);
    return isWhole && !walk.refusal;
  }

  private async matchesIn<Symbol extends DynamicSymbol>(
    symbols: Sequence<Symbol>,
    { toolchain }: ObjectFile,
  ): Promise<SymbolMatch<Symbol>[]> {
    const matches: SymbolMatch<Symbol>[] = [];
    await this.task.each(symbols.length, (position) => {
      const symbol = symbols.at(position)!;
      if (!isDefined(symbol)) return;
      const differences = this.matcher.compare(symbol, toolchain.symbolPrefix);
      if (differences) matches.push({ symbol, position, differences });
    });
    // An import defines both a function and its pointer, and the one that is not wanted is no near match.
    const hasWantedHalf = matches.some(({ differences }) => !differences.some(isAboutImport));
    return hasWantedHalf ? matches.filter(({ differences }) => !differences.some(isAboutImport)) : matches;
  }

  private async searchObject(file: NestedFile, object: ObjectFile, sink: DefinitionSink): Promise<void> {
    const matches = await this.matchesIn(object.symbols, object);
    const dynamicSymbols = (await object.dynamicInterface?.())?.symbols;
    const exports = dynamicSymbols ? await this.matchesIn(dynamicSymbols, object) : [];
    if (matches.length + exports.length === 0) return;

    // A symbol of an archive's member is shown in the archive's own table. Any other object opens by itself.
    const last = file.path.at(-1);
    const inMember = last?.library.contents.kind === 'archive' ? last.position : undefined;
    const path = inMember === undefined ? file.path : file.path.slice(0, -1);
    const reported = new Set<string>();
    const report = (symbol: DynamicSymbol, differences: Difference[], target: NavigationTarget): void => {
      const readableName = this.matcher.demangle(symbol.name);
      // The variants of a constructor have one readable name.
      const key = [readableName, symbol.version?.name, ...differences].join();
      if (reported.has(key)) return;
      reported.add(key);
      const isWeak = symbol.binding === 'weak';
      const facts = [
        [isWeak && 'weak', symbol.definition === 'common' && 'common', symbol.kind].filter(Boolean).join(' '),
        ...restrictionsOf(symbol),
        architectureText(object.architecture),
      ];
      sink({ readableName, differences, isWeak, facts, member: pathName(file), target }, path);
    };

    const positions = new Map(matches.map(({ symbol, position }) => [symbol.name, position]));
    for (const { symbol, differences } of exports) {
      // A DLL's export has no symbol, and is shown in the outline.
      const position = positions.get(symbol.name);
      if (position !== undefined) report(symbol, differences, { kind: 'symbol', symbol: position, inMember });
      else if (last && inMember !== undefined)
        report(symbol, differences, { kind: 'member', member: inMember });
      else report(symbol, differences, { kind: 'link', ...symbol.record });
    }
    const exported = new Set(exports.map(({ symbol }) => symbol.name));
    for (const { symbol, position, differences } of matches) {
      // The full symbol table of a shared library may have a version in the name.
      if (exported.has(symbol.name) || exported.has(symbol.name.split('@')[0]!)) continue;
      if (dynamicSymbols) differences.unshift('notExported');
      else if (!isGlobal(symbol)) differences.unshift(object.linked ? 'notExported' : 'local');
      report(symbol, differences, { kind: 'symbol', symbol: position, inMember });
    }
  }

  /** Takes an archive's index at its word for the members that could not be read, as those of a thin archive. */
  private async searchIndex(
    root: Library,
    membersWithObjects: Set<number | undefined>,
    sink: DefinitionSink,
  ): Promise<void> {
    const index = contentsAs(root, 'archive')?.index;
    if (!index || membersWithObjects.size === root.members.length) return;
    await this.task.each(index.length, (position) => {
      const { name, member } = index.at(position)!;
      if (member === undefined || membersWithObjects.has(member)) return;
      const differences = this.matcher.compare({ name }, '');
      if (!differences) return;
      const definition: Definition = {
        readableName: this.matcher.demangle(name),
        differences,
        isWeak: false,
        facts: ["listed in the library's index"],
        member: root.members.at(member)?.name ?? '',
        target: { kind: 'symbol', symbol: position },
      };
      sink(definition, []);
    });
  }
}
