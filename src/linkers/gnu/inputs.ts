// Goes through a GNU-style command line from left to right, and gives each input the options that hold at its place.
import { quote } from '../../core/base/text';
import { hasSignature } from '../../core/bytes/encodings';
import { fileNameOf, folderOf, isAbsolutePath } from '../../core/link/paths';
import type { InputState, PlannedInput } from '../../core/link/plan';
import { readRequiredText } from '../command-files';
import { CannotTell, Rejected, type CommandHost } from '../host';
import { exportsIn } from '../module-definition';
import { hasWildcards } from '../wildcards';
import { readScript } from './script';
import { ScriptParser } from './script/parser';
import { LinkerScript } from './script/syntax';
import type { GnuSettings } from './settings';

const STATE_CHANGES: [RegExp, InputState][] = [
  [/^whole-archive$/, { isWhole: true }],
  [/^no-whole-archive$/, { isWhole: false }],
  [/^as-needed$/, { isAsNeeded: true }],
  [/^no-as-needed$/, { isAsNeeded: false }],
  [/^(Bstatic|static|dn|non_shared)$/, { isStatic: true }],
  [/^(Bdynamic|dy|call_shared)$/, { isStatic: false }],
];

/** A linker takes any text among its inputs for a script. Files with these names are left to the decoder. */
const COMPILED_NAME = /\.(l?o|obj|a|lib|rlib|so(\.[\w.-]+)?|dll|bc|res|def)$/i;

function isText(bytes: Uint8Array | undefined): boolean {
  return bytes !== undefined && !bytes.includes(0) && !hasSignature(bytes, '!<');
}

export class GnuInputs {
  readonly inputs: PlannedInput[] = [];
  readonly script = new LinkerScript();
  /** The folders of -L, which hold for the whole command. */
  readonly folders: string[];
  /** The symbols that module-definition files export. */
  readonly exported: string[] = [];
  /** Whether a script takes the place of the linker's built-in one. */
  replacesDefaultScript = false;
  private state: InputState;
  private readonly savedStates: InputState[] = [];
  private readonly filesOfSections = new Set<string>();
  private group?: string;
  private groupDepth = 0;

  private constructor(
    private readonly settings: GnuSettings,
    private readonly host: CommandHost,
  ) {
    this.folders = settings.valuesOf('library-path').map((folder) => settings.inSysroot(folder));
    this.state = { isStatic: settings.output === 'relocatable object' };
  }

  static async of(settings: GnuSettings, host: CommandHost): Promise<GnuInputs> {
    const reader = new GnuInputs(settings, host);
    for (const { name, value } of settings.args) await reader.add(name, value);
    const defaultScript = settings.valueOf('default-script', 'dT');
    if (defaultScript !== undefined && !settings.has('script')) await reader.add('script', defaultScript);
    if (reader.inputs.length === 0) throw new Rejected('The command names no input files.');
    return reader;
  }

  private async add(option: string | undefined, value: string): Promise<void> {
    const { script } = this;
    if (option === undefined) return this.addFile(value);
    if (option === 'library') {
      this.inputs.push({ ...this.state, group: this.group, libraryName: value });
    } else if (option === 'script') {
      await this.addScript(value);
      this.replacesDefaultScript ||= !script.isInserted;
    } else if (option === 'defsym') {
      new ScriptParser(value, `--defsym ${quote(value)}`, script).parse();
    } else if (option === 'just-symbols') {
      // With a folder, -R means the same as -rpath.
      if (!(await this.host.list(value))) throw new CannotTell(`Libscope does not model --just-symbols.`);
    } else {
      this.changeState(option);
    }
  }

  private changeState(option: string): void {
    if (option === 'start-group') {
      if (
        this.groupDepth > 0 &&
        this.settings.linker.name !== 'GNU ld' &&
        this.settings.linker.name !== 'mold'
      )
        throw new Rejected(`${this.settings.linker.name} does not allow --start-group within a group.`);
      if (this.groupDepth++ === 0) this.group = `group at ${this.inputs.length}`;
    } else if (option === 'end-group') {
      if (this.groupDepth === 0 && this.settings.linker.name !== 'mold')
        throw new Rejected('The command has --end-group without --start-group.');
      if (--this.groupDepth <= 0) this.group = undefined;
    } else if (option === 'push-state') {
      this.savedStates.push(this.state);
    } else if (option === 'pop-state') {
      if (this.savedStates.length === 0)
        throw new Rejected('The command has --pop-state without --push-state.');
      this.state = this.savedStates.pop()!;
    } else {
      this.state = { ...this.state, ...STATE_CHANGES.find(([names]) => names.test(option))?.[1] };
      this.state.isStatic ||= this.settings.output === 'relocatable object';
    }
  }

  private async addFile(path: string): Promise<void> {
    if (!COMPILED_NAME.test(path) && isText(await this.host.read(path))) return this.addScript(path);
    if (this.settings.format === 'PE' && /\.def$/i.test(path))
      for (const name of exportsIn(await readRequiredText(path, 'module-definition file', this.host)))
        this.exported.push(name);
    else this.inputs.push({ ...this.state, group: this.group, path });
  }

  private async addScript(name: string): Promise<void> {
    const { script, settings, state } = this;
    await readScript(name, script, this.folders, this.host);
    if (settings.linker.name === 'mold' && (script.outputSections.length > 0 || script.regions.length > 0))
      throw new Rejected(`mold reads no SECTIONS or MEMORY, which the linker script ${quote(name)} has.`);
    for (const file of script.files.splice(0)) {
      const group = this.group ?? (file.group === undefined ? undefined : `group ${file.group} of ${name}`);
      const place = { ...state, group, isAsNeeded: state.isAsNeeded || file.isAsNeeded };
      if (file.name.startsWith('-l')) this.inputs.push({ ...place, libraryName: file.name.slice(2) });
      else if (isAbsolutePath(file.name) || (await this.isInLinkFolder(file.name)))
        this.inputs.push({ ...place, path: file.name });
      else this.inputs.push({ ...place, libraryName: `:${file.name}` });
    }
    if (settings.linker.name === 'GNU ld') await this.addFilesOfSections();
  }

  private async isInLinkFolder(path: string): Promise<boolean> {
    return (await this.host.list(folderOf(path)))?.includes(fileNameOf(path)) === true;
  }

  /** GNU ld opens a file that a script names in full before a list of sections, unless the command names it so too. */
  private async addFilesOfSections(): Promise<void> {
    const named = new Set(this.settings.args.flatMap(({ name, value }) => (name === undefined ? value : [])));
    for (const statement of this.script.allStatements) {
      const path = statement.kind === 'input sections' ? statement.filePattern : undefined;
      if (path === undefined || hasWildcards(path) || path.includes(':') || named.has(path)) continue;
      if (this.filesOfSections.has(path)) continue;
      this.filesOfSections.add(path);
      if (isAbsolutePath(path) || (await this.isInLinkFolder(path))) this.inputs.push({ path });
      else if (path.endsWith('.a')) this.inputs.push({ libraryName: `:${path}` });
      else
        throw new CannotTell(
          `The linker script takes sections from ${quote(path)}, which is not in the link's folder. GNU ld then looks for a further input of that name. Write the name with "*" in front.`,
        );
    }
  }
}
