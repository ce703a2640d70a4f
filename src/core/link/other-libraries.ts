// Looks outside a link for the library that defines an undefined symbol: in the linker's own folders, and among the
// files that the host finds near the inputs.
import type { Task } from '../base/task';
import { quote } from '../base/text';
import { architectureText, linksTogether } from '../model/architecture';
import { contentsAs, isModule, objectOf } from '../model/contents';
import { memberSource, type Library } from '../model/library';
import { isDefined, isGlobal } from '../model/object';
import type { LinkInputReader } from './inputs';
import { fileNameOf, inFolder, tidyPath } from './paths';
import type { LinkPlan } from './plan';
import type { LinkFile, LinkHost, LinkObject, UndefinedSymbol } from './types';

export interface LibrarySearchContext {
  plan: LinkPlan;
  reader: LinkInputReader;
  /** The object that sets the link's target. */
  target: LinkObject | undefined;
  host: LinkHost;
  task: Task;
}

type OfferHint = (wanted: UndefinedSymbol, cause: 'other library' | 'other target', hint: string) => void;

export async function searchOtherLibraries(
  missing: UndefinedSymbol[],
  context: LibrarySearchContext,
  offer: OfferHint,
): Promise<void> {
  const search = new OtherLibrarySearch(missing, context, offer);
  const { isSystemPath, likeliest } = context.plan.search;
  const paths = await search.pathsInFolders();
  const isLikely = (path: string): boolean => !isSystemPath(path) || likeliest.test(fileNameOf(path));
  await search.byName(paths.filter(isLikely));
  if (!search.isDone) await context.host.eachNearby((file) => search.visit(file));
  await search.byName(paths.filter((path) => !isLikely(path)));
}

class OtherLibrarySearch {
  /** The symbols for which no library has been found yet. */
  private readonly wanted: Map<string, UndefinedSymbol>;
  private readonly seen: Set<string>;

  constructor(
    missing: UndefinedSymbol[],
    private readonly context: LibrarySearchContext,
    private readonly offer: OfferHint,
  ) {
    this.wanted = new Map(missing.map((wanted) => [wanted.symbol, wanted]));
    this.seen = new Set(context.reader.inputs.map(({ source }) => source.file.address));
  }

  get isDone(): boolean {
    return this.wanted.size === 0;
  }

  /** The libraries that the linker could find by name. Of those with one name, only the first counts. */
  async pathsInFolders(): Promise<string[]> {
    const { plan, host } = this.context;
    const byArgument = new Map<string, string>();
    for (const folder of this.isDone ? [] : plan.search.folders) {
      // In reverse order of names, a shared library comes before the static one, and is quicker to read.
      for (const name of ((await host.list(folder)) ?? []).sort().reverse()) {
        const argument = plan.search.argumentFor(name);
        if (argument !== undefined && !byArgument.has(argument))
          byArgument.set(argument, inFolder(folder, name));
      }
    }
    return [...byArgument.values()];
  }

  async byName(paths: string[]): Promise<void> {
    const { plan, host, task } = this.context;
    for (const [position, path] of paths.entries()) {
      if (this.isDone) return;
      await host.peek(path, (file) => this.visit(file, plan.search.argumentFor(fileNameOf(path))));
      if (task.due) await task.pause(position / paths.length);
    }
  }

  /** `argument` is what would add the file to the command, if that is not its path. */
  async visit(file: LinkFile, argument?: string): Promise<void> {
    const { host, task } = this.context;
    const { contents } = file.library;
    if (this.isDone || this.seen.has(file.address)) return;
    this.seen.add(file.address);
    if (contents.kind === 'linker script') {
      for (const { paths } of contents.inputs)
        await host.peek(paths[0]!, (named) => this.visit(named, argument ?? quote(file.name)));
    } else if (contents.kind === 'universal' || contents.kind === 'module with members') {
      for (const member of contents.members)
        await this.searchFile(file, await host.decoder.openMember(file.library, member, task), argument);
    } else if (!isModule(contents)) {
      await this.searchFile(file, file.library, argument);
    }
  }

  /** Looks for the exact names: in an archive's index, or among the symbols of an object or a shared library. */
  private async searchFile(file: LinkFile, library: Library, argument: string | undefined): Promise<void> {
    const { host, task, target } = this.context;
    const object = objectOf(library);
    const offered = object && ((await object.dynamicInterface?.())?.symbols ?? object.symbols);
    const separate = contentsAs(library, 'archive')?.separateIndex;
    const isInOtherIndex = (position: number): boolean => {
      if (!separate || !target) return false;
      const isInSeparateIndex = position >= separate.firstEntry;
      return isInSeparateIndex !== separate.processors.includes(target.object.architecture.processor);
    };
    const symbols = offered ?? library.symbols;
    await task.each(symbols.length, (position) => {
      const wanted = this.wanted.get(symbols.at(position)!.name);
      if (!wanted) return;
      const symbol = offered?.at(position);
      const member = symbol ? undefined : library.members.at(library.symbols.at(position)!.member);
      if (symbol ? !isDefined(symbol) || !isGlobal(symbol) || symbol.version?.isDefault === false : !member)
        return;
      const path = tidyPath(file.name);
      const definer = quote(member ? `${path}(${member.name})` : path);
      const architecture = member
        ? host.decoder.registry.architectureOf(memberSource(library, member))
        : object!.architecture;
      if (
        target &&
        architecture &&
        (isInOtherIndex(position) || !linksTogether(target.object.architecture, architecture))
      ) {
        this.offer(
          wanted,
          'other target',
          `${definer} defines it, but for ${architectureText(architecture)}.`,
        );
      } else {
        this.offer(
          wanted,
          'other library',
          `${definer} defines it. Add ${argument ?? quote(path)} to the link.`,
        );
        this.wanted.delete(wanted.symbol);
      }
    });
  }
}
