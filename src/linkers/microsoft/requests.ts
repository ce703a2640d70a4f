// Works out which symbols the command asks for: the entry point, the exports and what options include.
import { items } from '../../core/base/sequence';
import { quote } from '../../core/base/text';
import type { SymbolRequest } from '../../core/link/plan';
import { doubt, findingOnCommand, risk, type LinkFile, type LinkFinding } from '../../core/link/types';
import { objectOf } from '../../core/model/contents';
import { linkFaults } from '../../core/model/link-faults';
import { isDefined, isGlobal } from '../../core/model/object';
import { exportsIn } from '../module-definition';
import { directivesOf } from './inputs';
import type { LinkOptions, MicrosoftLinker } from './options';

const MAIN_FUNCTIONS = ['main', 'wmain', 'WinMain', 'wWinMain'];
const PROGRAM_SUBSYSTEMS = ['console', 'windows'];

export interface RequestContext {
  options: LinkOptions;
  linker: MicrosoftLinker;
  /** Whether the link is for 32-bit x86, where C names get an underscore. */
  isX86: boolean;
  objects: LinkFile[];
  /** The libraries that the command and those objects name. */
  libraries: LinkFile[];
  /** The text of the .def file, if there is one. */
  definitions?: string;
}

/**
 * Gives the symbol that a C function of the same name would have, for a C++ function outside any namespace and, on x86,
 * for a function with another calling convention. Entry points and exports may be named so.
 */
export function plainSymbolOf(name: string, isX86: boolean): string | undefined {
  const cxx = /^\?(\w+)@@Y/.exec(name)?.[1];
  if (!isX86) return cxx;
  const plain = cxx ?? /^[_@]([^@]+)@\d+$/.exec(name)?.[1] ?? /^([^@]+)@@\d+$/.exec(name)?.[1];
  return plain && `_${plain}`;
}

export class Requests {
  readonly all: SymbolRequest[] = [];
  readonly findings: LinkFinding[] = [];
  /** What lld-link warns of, each as a clause. */
  readonly warnings: string[] = [];

  constructor(private readonly context: RequestContext) {
    const { options, linker, isX86, definitions } = context;
    for (const name of options.all('include')) this.all.push({ name, by: '/INCLUDE', ifUndefined: 'error' });
    this.addEntryPoint();
    for (const value of options.all('export')) {
      const name = value.split(',')[0]!.split('=').at(-1)!;
      if (!name.includes('.')) this.addExport(name, '/EXPORT');
    }
    for (const name of exportsIn(definitions ?? '')) this.addExport(name, options.last('def')!);
    // link.exe needs the helper only if the program uses the DLL, which `image-checks.ts` looks into.
    if (options.has('delayload'))
      this.add(this.delayLoadHelper, '/DELAYLOAD', linker.name === 'lld-link' ? 'error' : 'nothing');
    for (const name of options.all('includeoptional')) this.add(name, '/includeoptional', 'nothing');
    this.add(`${isX86 ? '_' : ''}_load_config_used`, 'the linker', 'nothing');
  }

  get delayLoadHelper(): string {
    return this.context.isX86 ? '___delayLoadHelper2@8' : '__delayLoadHelper2';
  }

  private add(name: string, by: string, ifUndefined: SymbolRequest['ifUndefined'] = 'error'): void {
    this.all.push({ name, by, ifUndefined, isDeferred: true });
  }

  private addExport(name: string, by: string): void {
    const isDecorated = /^\?|@/.test(name);
    this.add(this.context.isX86 && !isDecorated ? `_${name}` : name, by);
  }

  private addEntry(name: string, by: string): void {
    this.add(this.context.isX86 && !name.startsWith('?') ? `_${name}` : name, by);
  }

  private reject(message: string): void {
    this.findings.push(findingOnCommand(linkFaults.rejected, message));
  }

  private lastDirective(option: string): string | undefined {
    return this.context.objects.flatMap(({ library }) => directivesOf(library, option)).at(-1);
  }

  private addEntryPoint(): void {
    const { options, linker, isX86, definitions = '' } = this.context;
    const isDll = options.has('dll') || (linker.name === 'link.exe' && /^\s*LIBRARY\b/m.test(definitions));
    if (options.has('noentry') && !isDll) return this.reject('/NOENTRY works only with /DLL.');
    const given = options.last('entry') ?? this.lastDirective('entry');
    // lld-link needs an entry point that an object names even if the command names another.
    if (linker.name === 'lld-link')
      for (const { name: by, library } of this.context.objects)
        for (const name of directivesOf(library, 'entry')) this.addEntry(name, by);
    const subsystem = isDll ? 'windows' : this.subsystem();
    if (given !== undefined) return this.addEntry(given, '/ENTRY');
    if (options.has('noentry')) return;
    if (isDll)
      return this.addEntry(isX86 ? '_DllMainCRTStartup@12' : '_DllMainCRTStartup', "a DLL's entry point");
    if (subsystem === undefined) return;
    if (
      options.words('driver').includes('wdm') ||
      (linker.name === 'link.exe' && !PROGRAM_SUBSYSTEMS.includes(subsystem))
    ) {
      this.findings.push(
        doubt('Libscope does not know the default entry point of this kind of image. Give /ENTRY.'),
      );
      return;
    }
    const [narrow, wide] = subsystem === 'windows' ? ['WinMain', 'wWinMain'] : ['main', 'wmain'];
    const mains = this.mainFunctionsIn([...this.context.objects, ...this.context.libraries]);
    if (mains.has(narrow) && mains.has(wide)) this.warnOfRivals(narrow, wide);
    this.addEntry(
      `${mains.has(wide) && !mains.has(narrow) ? wide : narrow}CRTStartup`,
      "the program's entry point",
    );
  }

  private warnOfRivals(first: string, second: string): void {
    const clause = `both ${quote(first)} and ${quote(second)} are defined`;
    this.warnings.push(clause);
    if (this.context.linker.name === 'link.exe')
      this.findings.push(
        doubt(
          `Libscope does not know which entry point link.exe picks if ${clause}. Give /SUBSYSTEM and /ENTRY.`,
        ),
      );
  }

  /** Reports why there is none, if neither the command nor the objects give one. */
  private subsystem(): string | undefined {
    const { options, linker, objects, libraries } = this.context;
    const stated = [this.lastDirective('subsystem'), options.last('subsystem')].flatMap(
      (value) => value?.split(',')[0]!.toLowerCase() ?? [],
    );
    if (linker.name === 'link.exe' && new Set(stated).size > 1)
      this.findings.push(
        doubt(
          'An object asks for another subsystem than the command, and Libscope does not know which one link.exe takes.',
        ),
      );
    if (stated.length > 0) return stated[0];
    const mains = this.mainFunctionsIn([...objects, ...libraries]);
    if (mains.size === 0) {
      this.reject(
        'The linker cannot work out the subsystem, because no input defines "main" or "WinMain". Add the object that does, or give /SUBSYSTEM with /ENTRY, or /DLL for a library.',
      );
      return undefined;
    }
    if (linker.name === 'link.exe' && this.mainFunctionsIn(objects).size === 0)
      this.findings.push(
        risk(
          `Only a library defines ${quote([...mains][0]!)}, and link.exe may not look there to work out the subsystem. Give /SUBSYSTEM.`,
        ),
      );
    const [console, windows] = [
      ['main', 'wmain'],
      ['WinMain', 'wWinMain'],
    ].map((names) => names.find((name) => mains.has(name)));
    if (console && windows && this.context.options.last('entry') === undefined)
      this.warnOfRivals(console, windows);
    else if (console && windows)
      this.warnings.push(`both ${quote(console)} and ${quote(windows)} are defined`);
    return console ? 'console' : 'windows';
  }

  private mainFunctionsIn(files: LinkFile[]): Set<string> {
    const { isX86 } = this.context;
    const found = new Set<string>();
    const note = (name: string): void => {
      const plain = /main/i.test(name) ? (plainSymbolOf(name, isX86) ?? name).slice(isX86 ? 1 : 0) : '';
      if (MAIN_FUNCTIONS.includes(plain)) found.add(plain);
    };
    for (const { library } of files) {
      const object = objectOf(library);
      if (!object) for (const { name } of items(library.symbols)) note(name);
      else
        for (const symbol of items(object.symbols))
          if (isDefined(symbol) && isGlobal(symbol)) note(symbol.name);
    }
    return found;
  }
}
