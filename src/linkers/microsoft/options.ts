// Reads the options of link.exe and lld-link. They start with a slash or a dash, ignore letter case, and have their
// value after a colon.
import { addTo } from '../../core/base/sequence';
import { quote } from '../../core/base/text';
import { anyNameOf } from '../../core/model/toolchain';
import { CannotTell, Rejected } from '../host';

export interface MicrosoftLinker {
  name: 'link.exe' | 'lld-link';
  /** The major version of lld-link, where the program's name has it. */
  version?: number;
  /** Whether it runs on Windows, where paths have backslashes and ignore letter case. */
  runsOnWindows: boolean;
}

const NUMBER = String.raw`(0x[\da-f]+|\d+)`;
const POWER_OF_TWO = '(0x[1248]0*|16|32|64|128|256|512|1024|2048|4096|8192|16384|32768|65536)';
const NUMBERS = `${NUMBER}(,${NUMBER})?`;
const VERSION = String.raw`\d+(\.\d+)?`;
const listOf = (item: string): string => `(${item})(,(${item}))*`;

/** The options of both linkers, as patterns for their lower-case spelling. */
const SHARED = String.raw`
  (libpath|defaultlib|nodefaultlib|entry|def|export|include|wholearchive|out|delayload|order|stub|manifestinput):.+
  (alternatename|failifmismatch):[^=]+=.+ merge:(?!.*\.(rsrc|reloc)\b)[^=]+=.+ nodefaultlib wholearchive dll noentry force(:(multiple|unresolved))?
  machine:(x86|x64|i386|amd64|arm|arm64) driver(:(uponly|wdm))? debug(:(full|fastlink|none))? debugtype:${listOf('cv|pdata|fixup')}
  subsystem:(console|windows|native|posix|boot_application|efi_(application|rom|boot_service_driver|runtime_driver))(,${VERSION})?
  (wx|safeseh|fixed|dynamicbase|incremental|nxcompat|largeaddressaware|highentropyva|tsaware|allowbind|allowisolation)(:no)?
  (appcontainer|cetcompat|integritycheck|inferasanlibs|manifestuac)(:no)? manifest(:(no|embed(,id=\d+)?))?
  (base|stack|heap):${NUMBERS} (align|filealign|pdbpagesize):${POWER_OF_TWO} (timestamp|dependentloadflag):${NUMBER} version:${VERSION} ignore:${listOf('\\d+')}
  (implib|pdb|pdbaltpath|pdbstripped|map|mapinfo|manifestfile|manifestdependency|natvis|errorreport|tlbid|tlbout|ilk|ltcgout|idlout|pgd|sourcelink|verbose|cgthreads|assemblydebug):.+
  manifestuac:(level|uiaccess)=.+ section:[^,]+,!?[dekprsw]+
  guard:${listOf('no|cf|(no)?longjmp|(no)?ehcont')} swaprun:${listOf('cd|net')} delay:(unload|nobind) functionpadmin(:\d+)? ltcg(:(incremental|status|nostatus|off))?
  nologo map verbose release profile brepro time noimplib ignoreidl fastfail kernel editandcontinue emitpogophaseinfo`;

const OPTIONS: Record<MicrosoftLinker['name'], RegExp> = {
  'link.exe':
    anyNameOf(String.raw`${SHARED} opt:${listOf('(no)?(ref|lbr)|noicf|icf(=\\d+)?')} noexp nocoffgrpinfo novcfeature
    experimental:deterministic clrthreadattribute:\w+ clrunmanagedcodecheck(:no)? delaysign:no time\+`),
  'lld-link': anyNameOf(String.raw`${SHARED}
    opt:${listOf('(no)?(ref|lbr|lldtailmerge)|noicf|safeicf|icf(=\\d+)?|lldlto(cgo)?=[0-3]|lldlto(jobs|partitions)=\\w+')}
    debug:${listOf('full|fastlink|(no)?(ghash|dwarf|symtab)')} force:multipleres lldignoreenv lldsavetemps lldmap (demangle|build-id|call-graph-profile-sort)(:no)?
    (includeoptional|winsysroot|vctoolsdir|vctoolsversion|winsdkdir|winsdkversion|diasdkdir|errorlimit|threads|lldmap|lldltocache|lldltocachepolicy):.+
    (mllvm|pdbsourcepath|dwodir|reproduce|linkrepro|lto-obj-path|aligncomm|print-symbol-order):.+ -(no-)?color-diagnostics(=\w+)? -time-trace.* -rsp-quoting=windows`),
};

/** lld-link knows these too. With another value than those above, or at all, they do what Libscope does not model. */
const OTHER_LLD_OPTIONS =
  /^(-.+|lib|help|\?|(start|end)-lib|lldmingw|(thin)?lto-.*|(no)?(auto-import|runtime-pseudo-reloc|stdcall-fixup|dbgdirmerge|seh)(:no)?|(lld|export-|kill-|osversion|output-def|exclude-|wrap:|vfsoverlay:|pdbstream:|call-graph-|defarm64native:|arm64x|includeglob:|sectionlayout:|prefetch-|noexp|nocoffgrpinfo|novcfeature|d2:|emit|throwingnew|hotpatch).*)$/;
const KNOWN_WITH_VALUE =
  /^(machine|subsystem|opt|debug|debugtype|driver|base|stack|heap|align|filealign|timestamp|version|ignore|guard|swaprun|delay|manifest|manifestuac|section|merge|alternatename|failifmismatch|ltcg|functionpadmin|dependentloadflag|pdbpagesize|libpath|defaultlib|entry|def|export|include|out):/;
const FILE_NAME = /^\/[^:]*\.(obj|o|lib|a|rlib|res|exp|bc)$/i;

/** Splits as the Windows C runtime does: backslashes are special only before a quotation mark. */
export function windowsArgumentsIn(text: string): string[] {
  return (text.match(/(?:\\\\|\\"|"(?:\\\\|\\"|[^"])*"?|[^\s"])+/g) ?? []).map((argument) =>
    argument.replace(/\\+"?|"/g, (run) => {
      if (!run.endsWith('"')) return run;
      const backslashes = run.length - 1;
      return '\\'.repeat(backslashes >> 1) + (backslashes % 2 === 1 ? '"' : '');
    }),
  );
}

/** Splits an option into its name in lower case and its value, which is empty if it has none. */
function partsOf(option: string): [name: string, value: string] {
  const [, name, value = ''] = /^.([^:]*)(?::(.*))?$/s.exec(option)!;
  return [name!.toLowerCase(), value];
}

export interface NamedFile {
  path: string;
  /** Set if only /WHOLEARCHIVE names the file here. */
  isFromOption?: boolean;
}

export class LinkOptions {
  readonly files: NamedFile[] = [];
  /** The options that lld-link ignores with a warning. */
  readonly ignored: string[] = [];
  private readonly values = new Map<string, string[]>();

  constructor(args: string[], linker: MicrosoftLinker) {
    for (const argument of args) {
      const spelling = argument.slice(1).toLowerCase();
      if (!/^[-/]/.test(argument) || FILE_NAME.test(argument)) {
        this.files.push({ path: argument });
      } else if (OPTIONS[linker.name].test(spelling)) {
        const [name, value] = partsOf(argument);
        addTo(this.values, name, value);
        if (name === 'wholearchive' && value) this.files.push({ path: value, isFromOption: true });
      } else if (
        linker.name === 'link.exe' ||
        OTHER_LLD_OPTIONS.test(spelling) ||
        KNOWN_WITH_VALUE.test(spelling)
      ) {
        throw new CannotTell(`Libscope does not model the option ${quote(argument)} of ${linker.name}.`);
      } else if (argument.startsWith('/')) {
        this.files.push({ path: argument });
      } else {
        this.ignored.push(argument);
      }
    }
    if (this.files.length === 0 && this.has('def'))
      throw new CannotTell('With /DEF and no input files, the command does not link.');
    if (this.files.length === 0) throw new Rejected('The command names no input files.');
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  all(name: string): string[] {
    return this.values.get(name) ?? [];
  }

  last(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  /** The items of an option's lists, in lower case. */
  words(name: string): string[] {
    return this.all(name).flatMap((value) => value.toLowerCase().split(','));
  }

  /** Whether an option that ":NO" turns off is on. Undefined if it is not given. */
  isOn(name: string): boolean | undefined {
    return this.has(name) ? this.last(name)!.toLowerCase() !== 'no' : undefined;
  }

  forces(fault: 'multiple' | 'multipleres' | 'unresolved'): boolean {
    return this.words('force').some((word) => word === '' || word === fault);
  }
}
