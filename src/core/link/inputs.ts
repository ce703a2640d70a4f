// Turns the inputs of a plan into objects, archives and shared libraries. It finds libraries by name, follows linker
// scripts, picks the slice of a universal file, and reports the files that cannot be linked.
import type { Task } from '../base/task';
import { quote } from '../base/text';
import { targetsOf } from '../check/targets';
import { outermostDiagnostic, type NestedFile } from '../decode/nested-files';
import { architectureText, linksTogether } from '../model/architecture';
import { contentsAs, isModule, objectOf, type LinkerScriptContents } from '../model/contents';
import { commonFaults, diagnose, hasFault, isError } from '../model/diagnostic';
import type { Library } from '../model/library';
import { limits } from '../model/limits';
import { linkFaults } from '../model/link-faults';
import { isFinding, LibraryFinder } from './library-search';
import { inFolder, isAbsolutePath, tidyPath } from './paths';
import type { InputState, LinkPlan, PlannedInput } from './plan';
import { SearchedLibrary } from './searched-library';
import { SharedLibrary } from './shared-library';
import {
  doubt,
  findingOnFile,
  type LinkFile,
  type LinkFinding,
  type LinkHost,
  type LinkObject,
} from './types';

/** One object or library on the command line, after linker scripts are replaced by the files that they name. */
export interface LinkInput extends InputState {
  source: LinkObject | SearchedLibrary | SharedLibrary;
  /** Set for a member that the command picks out of its archive. */
  isSelected?: true;
}

export function isObjectSource(source: LinkInput['source']): source is LinkObject {
  return !(source instanceof SearchedLibrary || source instanceof SharedLibrary);
}

/** The archives among some inputs, each once. */
export function archivesAmong(inputs: readonly LinkInput[]): SearchedLibrary[] {
  return [...new Set(inputs.map(({ source }) => source))].filter(
    (source) => source instanceof SearchedLibrary,
  );
}

export class LinkInputReader {
  readonly inputs: LinkInput[] = [];
  readonly finder: LibraryFinder;
  /** Set once an input is not found. A linker stops there, before it resolves any symbol. */
  lacksInput = false;
  /** The libraries by their address. One that is named again is searched again, but it is read only once. */
  private readonly libraries = new Map<string, SearchedLibrary | SharedLibrary>();
  private readonly seen = new Set<string>();
  private firstObject?: Library;

  constructor(
    private readonly plan: LinkPlan,
    private readonly host: LinkHost,
    private readonly findings: LinkFinding[],
    private readonly task: Task,
  ) {
    this.finder = new LibraryFinder(plan.search, host, task);
  }

  async read(): Promise<void> {
    // The first object sets the target, even for the libraries that come before it.
    for (const planned of this.plan.inputs) {
      const file = 'libraryName' in planned ? undefined : await this.locate(planned);
      if (!file || isFinding(file) || !objectOf(file.library)) continue;
      this.firstObject = file.library;
      this.finder.target = objectOf(file.library)!.architecture;
      break;
    }
    for (const planned of this.plan.inputs) await this.addPlanned(planned);
  }

  /** Adds an input at the end, and returns what it turned into. An optional input need not exist. */
  async addPlanned(planned: PlannedInput, { isOptional = false } = {}): Promise<LinkInput[]> {
    if (this.task.due) await this.task.pause();
    const start = this.inputs.length;
    const file = await this.locate(planned);
    if (!isFinding(file)) await this.add(file, planned, []);
    else if (!isOptional) this.reportMissing(file);
    return this.inputs.slice(start);
  }

  private reportMissing(finding: LinkFinding): void {
    this.lacksInput = true;
    if (!this.findings.some(({ message }) => message === finding.message)) this.findings.push(finding);
  }

  private async locate(planned: PlannedInput): Promise<LinkFile | LinkFinding> {
    if ('file' in planned) return planned.file;
    return 'path' in planned
      ? this.finder.byPath(planned.path)
      : this.finder.byName(planned.libraryName, planned);
  }

  /** `scripts` holds the addresses of the linker scripts that led to the file. */
  private async add(file: LinkFile, state: InputState, scripts: string[]): Promise<void> {
    const { group, isWhole, isAsNeeded, isStatic, isDeferred, selectsMember } = state;
    if (
      this.plan.rules.ignoresEmptyFiles &&
      file.library.source.size === 0 &&
      !hasFault(file.library.diagnostics, commonFaults.unreadable)
    )
      return this.noteEmpty(file);
    const isNew = !this.seen.has(file.address);
    this.seen.add(file.address);
    const errors = file.library.diagnostics.filter(isError);
    if (isNew) this.findings.push(...errors.map((error) => ({ ...error, file })));
    const { contents } = file.library;
    const refusal = this.plan.rules.refusalOf?.(file.library, this.firstObject);
    if (refusal !== undefined) {
      if (isNew && errors.length === 0) this.refuse(file, refusal);
      this.lacksInput = true;
      return;
    }
    if (contents.kind === 'linker script') return this.follow(file, contents, state, scripts);

    const source = this.libraries.get(file.address) ?? (await this.sourceOf(file));
    if (!source) return;
    if (source instanceof SharedLibrary && isStatic && source.owner.object.linked === 'shared library')
      return this.refuse(file, 'it is a shared library, and the link is static here');
    if (isObjectSource(source)) {
      const skipsRepeats =
        this.plan.rules.skipsRepeatedObjects ?? source.object.toolchain.linker.skipsRepeatedObjects;
      if (!isNew && skipsRepeats) return;
    } else {
      this.libraries.set(file.address, source);
    }
    if (selectsMember && source instanceof SearchedLibrary)
      return source.eachObject((member, position) => {
        if (selectsMember(source.library.members.at(position)!.name))
          this.inputs.push({ source: { ...member }, isSelected: true });
      });
    // The code of a module is one unit, which its language's compiler links whether or not it is used.
    this.inputs.push({ source, group, isAsNeeded, isDeferred, isWhole: isWhole || isModule(contents) });
  }

  private async sourceOf(file: LinkFile): Promise<LinkInput['source'] | undefined> {
    const { plan, host, findings, task } = this;
    const placed =
      file.library.contents.kind === 'universal'
        ? await this.sliceOf(file)
        : { library: file.library, path: [] };
    if (!placed) return undefined;
    const { library } = placed;
    const object = objectOf(library);
    if (object) {
      const owner = { ...placed, displayName: file.name, input: file.name, file, object };
      if (!object.linked) return owner;
      const isTaken =
        object.linked === 'shared library' || (plan.rules.linksImagesDirectly && object.dynamicInterface);
      const shared = isTaken ? await SharedLibrary.of(owner, task) : undefined;
      if (shared?.dynamic.symbols.length === 0 && plan.linkerName !== undefined)
        findings.push(doubt(`Libscope finds no table of symbols in the shared library ${quote(file.name)}.`));
      if (shared && !shared.dynamic.isProgram) return shared;
      this.refuse(
        file,
        'it has been linked already. Name the objects that it was made of or, for a DLL, its import library',
      );
    } else if (library.members.length > 0 || contentsAs(library, 'archive')?.indexRule) {
      // The index of a system's library is trusted, since reading all its members would take long.
      const ignoresIndex = plan.rules.ignoresIndex === true && !plan.search.isSystemPath(file.name);
      return SearchedLibrary.of(file, placed, { host, findings, task, ignoresIndex });
    } else if (!library.diagnostics.some(isError)) {
      this.refuse(file, `it holds no symbols that Libscope can read (${library.title})`);
    }
    return undefined;
  }

  private noteEmpty(file: LinkFile): void {
    const message = `${quote(file.name)} takes no part in the link, because it is empty.`;
    this.findings.push(findingOnFile(linkFaults.takesNoPart, file, message));
  }

  private refuse(file: LinkFile, reason: string): void {
    const message = `${quote(tidyPath(file.name))} cannot be linked: ${reason}.`;
    this.findings.push(findingOnFile(linkFaults.unlinkable, file, message));
  }

  /** Adds the files that a linker script names. */
  private async follow(
    script: LinkFile,
    { members, inputs }: LinkerScriptContents,
    outer: InputState,
    scripts: string[],
  ): Promise<void> {
    if (
      scripts.includes(script.address) ||
      scripts.length >= limits.nesting ||
      this.inputs.length > limits.linkInputs
    )
      return this.refuse(script, 'the linker scripts name each other without end');
    for (let position = 0; position < members.length; position++) {
      if (this.task.due) await this.task.pause();
      const { name, offset } = members.at(position)!;
      const { paths, libraryName, group: ownGroup, isAsNeeded } = inputs[position]!;
      const state = {
        ...outer,
        group: outer.group ?? (ownGroup === undefined ? undefined : `${script.address}:${ownGroup}`),
        isAsNeeded: outer.isAsNeeded || isAsNeeded,
      };
      const byName = libraryName === undefined ? undefined : await this.finder.byName(libraryName, state);
      const file = byName && !isFinding(byName) ? byName : await this.openNamedBy(script, paths);
      if (file) {
        await this.add(file, state, [...scripts, script.address]);
      } else {
        const message = `The linker script ${quote(script.name)} names ${quote(name)}, which was not found.`;
        this.findings.push({ ...diagnose(linkFaults.unlinkable, offset, 1, message), file: script });
      }
    }
  }

  private async openNamedBy(script: LinkFile, paths: string[]): Promise<LinkFile | undefined> {
    const { sysroot, folders } = this.plan.search;
    const root = sysroot !== undefined && tidyPath(script.name).startsWith(tidyPath(sysroot)) ? sysroot : '';
    for (const path of paths) {
      let file = await this.host.openNamed(isAbsolutePath(path) ? root + path : path, script);
      if (!isAbsolutePath(path))
        for (const folder of folders) file ??= await this.host.open(inFolder(folder, path));
      if (file) return file;
    }
    return undefined;
  }

  /**
   * Picks the slice of a universal file that suits the link's target. If there is no target yet, the first slice sets
   * it.
   */
  private async sliceOf(file: LinkFile): Promise<NestedFile | undefined> {
    const { finder, task } = this;
    const { decoder } = this.host;
    const { library } = file;
    for (const [position, member] of [...library.members].entries()) {
      const slice = await decoder.openMember(library, member, task);
      const architecture =
        objectOf(slice)?.architecture ?? (await targetsOf(slice, decoder.registry, task))[0]?.architecture;
      finder.target ??= architecture;
      if (!architecture || !linksTogether(finder.target!, architecture)) continue;
      const placed = { library: slice, path: [{ library, member, position }] };
      this.findings.push(
        ...slice.diagnostics
          .filter(isError)
          .map((error) => ({ ...outermostDiagnostic(placed, error), file })),
      );
      return placed;
    }
    const wanted = finder.target ? architectureText(finder.target) : 'any processor';
    this.findings.push(
      findingOnFile(linkFaults.incompatible, file, `${quote(file.name)} has no slice for ${wanted}.`),
    );
    return undefined;
  }
}
