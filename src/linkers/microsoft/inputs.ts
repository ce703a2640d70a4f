// Finds and opens the files of a link ahead of the check. The machine, the entry point and the spelling of symbols
// depend on them, and resource files are no objects.
import { items } from '../../core/base/sequence';
import { quote } from '../../core/base/text';
import { fileNameOf, inFolder, isAbsolutePath } from '../../core/link/paths';
import type { LibrarySearch, PlannedInput } from '../../core/link/plan';
import { risk, type LinkFile, type LinkFinding } from '../../core/link/types';
import { objectOf } from '../../core/model/contents';
import { memberSource, type Library } from '../../core/model/library';
import type { Processor } from '../../core/model/processor';
import { AnyCasePaths } from '../any-case';
import { CannotTell, variableFor, type Command, type CommandHost } from '../host';
import type { LinkOptions, MicrosoftLinker } from './options';
import { isResourceFile, resourceClashes } from './resources';

/** Visual C++ and the Windows SDK, as Microsoft installs them and as xwin unpacks them, and the compilers' runtimes. */
const SYSTEM_PATH =
  /Microsoft Visual Studio|Windows Kits|[/\\]VC[/\\]Tools[/\\]|(^|[/\\])(crt|sdk)[/\\]lib[/\\]|[/\\]lib[/\\](clang|rustlib)[/\\]/i;
const OFTEN_FORGOTTEN =
  /^(kernel32|user32|gdi32|advapi32|shell32|ole32|oleaut32|uuid|ws2_32|winmm|bcrypt|crypt32|userenv|ntdll|shlwapi|legacy_stdio_definitions)\.lib$/i;
/** With these, lld-link works out the folders of Visual C++ and the Windows SDK itself. */
const TOOLCHAIN_OPTIONS = ['winsysroot', 'vctoolsdir', 'winsdkdir', 'diasdkdir'];
const IMPORT_DESCRIPTOR = '__IMPORT_DESCRIPTOR_';
/** An archive's machine is that of its first object, which follows at most a few members of other kinds. */
const MEMBERS_TRIED = 4;

export function libraryFileName(name: string): string {
  return fileNameOf(name).includes('.') ? name : `${name}.lib`;
}

/** The values of an option in the directives that an object holds. */
export function directivesOf(library: Library, option: string): string[] {
  const { options = [] } = objectOf(library)?.directives?.() ?? {};
  return options.flatMap(({ name, value }) => (name === option ? value : []));
}

export class LinkFiles {
  readonly inputs: PlannedInput[] = [];
  readonly objects: LinkFile[] = [];
  readonly libraries: LinkFile[] = [];
  readonly resources: LinkFile[] = [];
  readonly findings: LinkFinding[] = [];
  private readonly folders: string[];
  private unknownFolders: string | undefined;
  private readonly anyCase: AnyCasePaths;
  /** The names in the folders as the disk spells them, for a linker that ignores their case. */
  private readonly spellings = new Map<string, string>();

  constructor(
    command: Command,
    private readonly options: LinkOptions,
    private readonly linker: MicrosoftLinker,
    private readonly host: CommandHost,
  ) {
    const variable = options.has('lldignoreenv') ? undefined : variableFor(command, host, 'LIB');
    const folders = [...options.all('libpath'), ...(variable?.split(';') ?? [])];
    this.folders = [...new Set(folders.filter(Boolean).map((folder) => this.forHost(folder)))];
    this.anyCase = new AnyCasePaths(host);
    const toolchainOption = TOOLCHAIN_OPTIONS.find((name) => options.has(name));
    if (toolchainOption)
      this.unknownFolders = `Libscope does not know the folders that /${toolchainOption} adds. Give them with /libpath.`;
    else if (variable === undefined && linker.runsOnWindows)
      this.unknownFolders =
        'The variable LIB is not set here, so Libscope does not know the folders of Visual C++ and the Windows SDK. Run it from a Developer Command Prompt, or give them with /LIBPATH.';
  }

  get search(): LibrarySearch {
    return {
      folders: this.folders,
      fileNamesOf: (name) => {
        const fileName = this.forHost(libraryFileName(name));
        return [this.spellings.get(fileName.toLowerCase()) ?? fileName];
      },
      argumentFor: (fileName) => (/\.lib$/i.test(fileName) ? fileName : undefined),
      argumentForFolder: (folder) => `/LIBPATH:${folder}`,
      wholeArchiveAdvice: 'with /WHOLEARCHIVE',
      likeliest: OFTEN_FORGOTTEN,
      isSystemPath: (path) => SYSTEM_PATH.test(path),
      findsPaths: true,
      unknownFolders: this.unknownFolders,
    };
  }

  /** The processor of the first object or, if there is none, of the first library. */
  get processor(): Processor | undefined {
    const { registry } = this.host.decoder;
    const ofMembers = ({ library }: LinkFile): (Processor | undefined)[] =>
      Array.from(
        { length: Math.min(MEMBERS_TRIED, library.members.length) },
        (_, position) =>
          registry.architectureOf(memberSource(library, library.members.at(position)!))?.processor,
      );
    const [first] = this.objects;
    return first
      ? objectOf(first.library)!.architecture.processor
      : this.libraries.flatMap(ofMembers).find(Boolean);
  }

  /** A default library is passed over if /NODEFAULTLIB rules it out, or if the command names a file of its name. */
  isSearchedByDefault(name: string): boolean {
    const keyOf = (library: string): string => fileNameOf(libraryFileName(library)).toLowerCase();
    const excluded = this.options.all('nodefaultlib');
    const named = this.libraries.map((file) => file.name);
    return !excluded.includes('') && ![...excluded, ...named].some((other) => keyOf(other) === keyOf(name));
  }

  async read(): Promise<void> {
    const { options } = this;
    await this.readSpellings();
    const wholeNames = options.all('wholearchive');
    const whole = new Set<string | undefined>();
    for (const name of wholeNames.filter(Boolean)) whole.add((await this.open(name, '.lib'))?.address);
    const seen = new Set<string>();
    for (const { path, isFromOption } of options.files) {
      const file = await this.open(path, isFromOption ? '.lib' : '.obj');
      // The check reports a missing file, and says where it is if it lies nearby.
      if (!file) this.inputs.push({ path: this.forHost(path) });
      if (!file || seen.has(file.address)) continue;
      seen.add(file.address);
      this.add(file, wholeNames.includes('') || whole.has(file.address));
    }
    const isForced = this.linker.name === 'lld-link' && options.forces('multipleres');
    if (!isForced) this.findings.push(...resourceClashes(this.resources));
  }

  /** Opens a file in the link's folder or in the folders for libraries. `extension` is for a name without one. */
  async open(name: string, extension: string): Promise<LinkFile | undefined> {
    const path = this.forHost(name);
    const names = fileNameOf(path).includes('.') ? [path] : [path + extension, path];
    const inFolders = isAbsolutePath(path)
      ? []
      : this.folders.flatMap((folder) => names.map((each) => inFolder(folder, each)));
    for (const candidate of [...names, ...inFolders]) {
      const file = await this.host.open(await this.onDisk(candidate));
      if (file) return file;
    }
    return undefined;
  }

  /** Spells a path of the command as this machine's disk does, as far as it exists. */
  async onDisk(path: string): Promise<string> {
    const converted = this.forHost(path);
    if (!this.linker.runsOnWindows || this.host.isWindows) return converted;
    if (/^[a-z]:\//i.test(converted) && !this.folders.some((folder) => converted.startsWith(folder)))
      throw new CannotTell(`${quote(path)} is on a drive of a Windows machine. Check the command there.`);
    return (await this.anyCase.find(converted)) ?? converted;
  }

  private forHost(path: string): string {
    return this.linker.runsOnWindows && !this.host.isWindows ? path.replaceAll('\\', '/') : path;
  }

  private async readSpellings(): Promise<void> {
    if (!this.linker.runsOnWindows || this.host.isWindows) return;
    for (const [position, folder] of this.folders.entries()) {
      if (/^[a-z]:/i.test(folder))
        this.unknownFolders ??= `${quote(folder)} is on a drive of a Windows machine. Check the command there.`;
      this.folders[position] = (await this.anyCase.find(folder)) ?? folder;
    }
    for (const folder of ['.', ...this.folders].reverse())
      for (const [name, [spelling]] of await this.anyCase.namesIn(folder))
        this.spellings.set(name, spelling!);
  }

  private add(file: LinkFile, isWhole: boolean): void {
    const { library } = file;
    if (isResourceFile(library)) {
      this.resources.push(file);
      return;
    }
    const object = objectOf(library);
    if (!object && library.format === 'coff' && this.linker.name === 'link.exe')
      throw new CannotTell(
        `${quote(file.name)} holds intermediate code that only Visual C++ can read. Compile it without /GL to check the link.`,
      );
    const isDescriptor = ({ name }: { name: string }): boolean => name.startsWith(IMPORT_DESCRIPTOR);
    if (isWhole && !object && Array.from(items(library.symbols)).some(isDescriptor))
      this.findings.push(
        risk(
          `${quote(file.name)} is an import library, which some linkers cannot link with /WHOLEARCHIVE. Give that option only the static libraries.`,
        ),
      );
    if (object && !object.linked) this.objects.push(file);
    else if (library.members.length > 0) this.libraries.push(file);
    this.inputs.push({ file, isWhole });
  }
}
