// Names the functions, variables and strings that differ. A definition is matched by its name in whichever member it
// is, and compared without its addresses, so one that only moved has not changed. `machine.ts` and `intermediate.ts`
// read the definitions of an object, with `data-map.ts` for its data, `strings.ts` pairs the strings, and
// `description.ts` words the changes.
import { addTo, items } from '../../base/sequence';
import type { NestedFile } from '../../decode/nested-files';
import { withoutNumberSuffix } from '../../demangle';
import { contentsAs, isModule, objectOf } from '../../model/contents';
import type { ObjectSymbol } from '../../model/object';
import { changeWord, mapVersions, SIDES, type Change, type Side, type Versions } from '../change';
import { inlineCopiesIn, isGlobalDefinition, isHidden } from '../objects/roles';
import { fileName, type Survey } from '../survey';
import { changesBetween } from '..';
import { fingerprint, type ObjectDefinition } from './definition';
import { descriptionOf, versionOf, type Digested } from './description';
import { intermediateDefinitions } from './intermediate';
import { machineDefinitions } from './machine';
import { StringChanges } from './strings';

export interface DefinitionFindings {
  /** The changes of global definitions, of which other comparisons may have something to say too. */
  globalChanges: Change[];
  changes: Change[];
  /** The names of the members in which something was found. */
  explainedFiles: Set<string>;
}

const EXPLICIT_INSTANCE_NOTE =
  'An object does not tell whether a header declares an instance "extern template". If one that was removed is declared so, its users no longer link.';

export class DefinitionComparison {
  private readonly pool: Versions<Digested[]> = { before: [], after: [] };
  /** The inline functions of which some member keeps an unchanged copy. */
  private readonly keptCopies = new Set<string>();
  /** For a module, the declaration that each symbol implements. */
  private readonly declarations = new Map<string, { name: string; kind: string }>();

  constructor(
    private readonly files: Versions<NestedFile>,
    private readonly survey: Survey,
  ) {}

  /** Takes an object that differs, was added or was removed. */
  async add(pair: Partial<Versions<NestedFile>>): Promise<void> {
    const { task } = this.survey;
    const found = {
      before: await this.definitionsIn(pair.before),
      after: await this.definitionsIn(pair.after),
    };
    const oldByName = new Map<string, ObjectDefinition[]>();
    for (const definition of found.before) addTo(oldByName, definition.symbol, definition);
    const unchanged = new Set<ObjectDefinition>();
    await task.each(found.after.length, (index) => {
      const current = found.after[index]!;
      const old = oldByName.get(current.symbol)?.shift();
      if (!old?.quickKey || old.quickKey() !== current.quickKey?.()) return;
      unchanged.add(old).add(current);
      this.keptCopies.add(current.symbol);
    });
    for (const side of SIDES) {
      const file = pair[side];
      if (file)
        await this.digest(
          side,
          file,
          found[side].filter((definition) => !unchanged.has(definition)),
        );
    }
  }

  private async definitionsIn(file: NestedFile | undefined): Promise<ObjectDefinition[]> {
    if (!file) return [];
    const { survey } = this;
    const object = objectOf(file.library)!;
    if (object.intermediateCode)
      return intermediateDefinitions(
        await object.intermediateCode({ comparable: true }, survey.task),
        survey.task,
      );
    if (object.storedSymbols) {
      survey.noteOn(
        file,
        'Only its compiler reads the intermediate code of FILES, so no changed function there is named.',
      );
      return [];
    }
    if (object.linked)
      survey.noteOn(
        file,
        'The code of FILES is linked already, so a function counts as changed if an address in it did, and its strings and constants are not followed.',
      );
    const found = await survey.reader.codeOf(file.library, { comparable: true }, survey.task);
    const code = 'code' in found && found.code.syntax !== 'ir' ? found.code : undefined;
    const definitions = await machineDefinitions(object, file.library.source.size, code, survey.task);
    if (!code && definitions.some(({ kind }) => kind === 'function'))
      survey.noteOn(
        file,
        'Libscope cannot disassemble FILES, so a function there counts as changed if an address in it did.',
      );
    return definitions.filter(({ symbol }) => !object.toolchain.linker.suppliedSymbols.test(symbol));
  }

  private async digest(
    side: Side,
    { library, path }: NestedFile,
    definitions: ObjectDefinition[],
  ): Promise<void> {
    if (definitions.length === 0) return;
    const { task } = this.survey;
    const object = objectOf(library)!;
    const globals = new Map<string, ObjectSymbol>();
    for (const symbol of items(object.undocumentedSymbols ?? object.symbols))
      if (isGlobalDefinition(symbol)) globals.set(symbol.name, symbol);
    const isInlineCopy = await inlineCopiesIn(object, this.files[side].library, this.survey);
    function linkageOf(symbol: ObjectSymbol | undefined): Digested['linkage'] {
      if (!symbol) return 'local';
      if (isInlineCopy(symbol)) return 'inline copy';
      return isHidden(symbol) ? 'hidden' : 'global';
    }
    for (const definition of definitions) {
      if (task.due) await task.pause();
      const { kind, symbol, hasCode } = definition;
      const { body, constants, value } = await definition.content();
      const linkage = linkageOf(globals.get(symbol));
      const bodyDigest = fingerprint(body);
      this.pool[side].push({
        name: symbol,
        lines: [bodyDigest, fingerprint(constants.map(({ key }) => key).join('\n'))],
        kind,
        noun: kind,
        bodyDigest,
        constants,
        value,
        linkage,
        path,
        codeSymbol: hasCode ? symbol : undefined,
        buildPathRemedy: object.toolchain.buildPathRemedy,
      });
    }
  }

  /** Gives each definition its readable name. Equal copies of an inline function count once. */
  private async named(side: Side): Promise<Digested[]> {
    const { task, demangle } = this.survey;
    const { library } = this.files[side];
    if (isModule(library.contents) && this.pool[side].length > 0)
      await task.each(library.symbols.length, (position) => {
        const { name, kind, implementation } = library.symbols.at(position)!;
        if (implementation ?? !this.declarations.has(name))
          this.declarations.set(implementation?.symbol ?? name, { name, kind });
      });
    const distinct = new Map<string | number, Digested>();
    await task.each(this.pool[side].length, (index) => {
      const definition = this.pool[side][index]!;
      const { name: symbol, linkage, lines } = definition;
      const readableName = demangle(linkage === 'local' ? withoutNumberSuffix(symbol) : symbol);
      const { name, kind } = this.declarations.get(symbol) ?? {
        name: readableName,
        kind: definition.kind,
      };
      distinct.set(linkage === 'inline copy' ? `${name}\n${lines.join()}` : index, {
        ...definition,
        name,
        noun: kind,
      });
    });
    return [...distinct.values()];
  }

  async finish(): Promise<DefinitionFindings> {
    const pool = { before: await this.named('before'), after: await this.named('after') };
    const names = mapVersions(pool, (definitions) => new Set(definitions.map(({ name }) => name)));
    const groups = mapVersions(pool, (definitions) =>
      [...new Set(definitions.map(({ noun }) => noun))].map((noun) => ({
        noun,
        entries: definitions.filter((definition) => definition.noun === noun),
      })),
    );
    const findings: DefinitionFindings = { globalChanges: [], changes: [], explainedFiles: new Set() };
    const strings = new StringChanges();
    for (const { noun: kind, name, before, after } of await changesBetween(
      groups.before,
      groups.after,
      this.survey.task,
    )) {
      const { linkage, codeSymbol } = (before ?? after)!;
      const hasOtherCopy =
        this.keptCopies.has(codeSymbol ?? '') || (names.before.has(name) && names.after.has(name));
      if (linkage === 'inline copy' && !(before && after) && hasOtherCopy) continue;
      if (linkage === 'inline copy' && !after && !contentsAs(this.files.after.library, 'archive')?.namespace)
        this.survey.note(EXPLICIT_INSTANCE_NOTE);
      const versions = { before, after };
      const isLocal = SIDES.every((side) => (versions[side]?.linkage ?? 'local') === 'local');
      // In a module, even a local symbol may stand for a declaration.
      const standsAlone = isLocal && !isModule(this.files.after.library.contents);
      (standsAlone ? findings.changes : findings.globalChanges).push({
        change: changeWord(versions),
        kind,
        name,
        breaking: false,
        message: descriptionOf(versions, strings.add(name, versions)),
        before: before && versionOf(before, after),
        after: after && versionOf(after, before),
      });
      for (const version of [before, after]) if (version) findings.explainedFiles.add(fileName(version));
    }
    return { ...findings, changes: findings.changes.concat(strings.changes()) };
  }
}
