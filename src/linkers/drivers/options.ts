// Sorts the arguments of gcc and clang. Only options that are known to do nothing but shape the link are shown to the
// driver, so that asking it cannot make it write a file, load a plug-in or start another program.
import { quote, someOf } from '../../core/base/text';
import { anyNameOf } from '../../core/model/toolchain';
import { CannotTell, Rejected } from '../host';

const SOURCE_FILE =
  /\.(c|cc|cp|cpp|cxx|c\+\+|C|CPP|m|mm|M|s|S|sx|i|ii|h|hh|hpp|[fF](or|90|95|03|08)?|cu|ll)$/;

const SHOWN = anyNameOf(String.raw`
  -static(-[\w+]+)? -shared(-\w+)? --(static|shared) -(no-?)?pie -nostd(lib(\+\+)?|inc(\+\+)?) -no(defaultlibs|startfiles|libc) -rdynamic -symbolic
  -pthreads? -pg? -[srw] -pipe -ansi -pedantic(-errors)? --?coverage -O\w* -g[\w=-]* -std=[\w+:]+ -W(?![alp],)[\w+=-]* -E[BL] -m[\w+=.,:-]+
  -f[\w+=.,:-]+ --?(stdlib|rtlib|unwindlib)=[\w+-]+ --?specs=.+ --(sysroot|target|gcc-toolchain|gcc-install-dir|entry)=.+ -resource-dir=.+
  -[lLBTu].+ -Qunused-arguments -no-canonical-prefixes --(start|end)-no-unused-arguments -dynamiclib -bundle`);
const SHOWN_WITH_VALUE = anyNameOf('-[lLBTue] --?specs --sysroot -isysroot -target -resource-dir -arch');

/** These concern compiling or reporting only. Some of them write files or load code. */
const DROPPED = anyNameOf(String.raw`
  -[DUI].+ -M(M?D|P) -M[FTQJ].+ -W[ap],.* -i(system|quote|dirafter|nclude).+ --param=.+ -v -H -time(=.*)? --?save-temps(=\w+)?
  -f(plugin|pass-plugin|dump|time-|proc-stat|compare-debug|module|crash|save-|opt-info|optimization-record|diagnostics-|stack-usage|thinlto-).*
  -f(\w+-prefix-map|profile-(use|dir|instr-use|sample-use|list)|debug-compilation-dir|random-seed|sanitize-\w+list)=.*`);
const DROPPED_WITH_VALUE = anyNameOf(String.raw`
  -[DUI] -M[FTQJ] -i(nclude|macros|system|quote|dirafter) -X(assembler|preprocessor|clang) -mllvm --param -dump(base|dir)`);

const NO_LINK = anyNameOf('-[cSE] -MM? -fsyntax-only');
/** Offloading makes the driver run helpers, and link in further steps. */
const NOT_MODELLED = /^-f(offload|openmp-targets|cuda|hip|sycl|gpu)/;

/** Stands for a run of files and linker options in what the driver is shown. It comes back unchanged in its answer. */
export const PLACEHOLDER = '--libscope-arguments-';

export class DriverArguments {
  readonly shown: string[] = [];
  /** The arguments that each placeholder stands for. The driver only hands those on to the linker. */
  readonly forLinker: string[][] = [];
  /** The value of -fuse-ld or --ld-path. The driver is not shown it, since it would insist that the linker exists. */
  chosenLinker?: string;
  /** Whether -flto or -fno-lto came last, if either is given. */
  usesLto?: boolean;
  usesLinkerPlugin = true;
  output?: string;
  private readonly sources: string[] = [];
  private language = 'none';

  constructor(args: string[]) {
    const pending = [...args].reverse();
    while (pending.length > 0) {
      const argument = pending.pop()!;
      this.add(argument, () => {
        if (pending.length === 0) throw new Rejected(`The option ${quote(argument)} lacks its value.`);
        return pending.pop()!;
      });
    }
    if (this.sources.length > 0)
      throw new CannotTell(
        `The command has source files that are not compiled yet: ${someOf(this.sources.map(quote), 3)}. Compile them with -c, and name their objects instead.`,
      );
  }

  private add(argument: string, nextValue: () => string): void {
    const valueAfter = (option: string): string => argument.slice(option.length) || nextValue();
    if (!/^-./.test(argument)) this.addFile(argument);
    else if (argument.startsWith('-Wl,')) this.handOn(argument.split(',').slice(1).filter(Boolean));
    else if (argument === '-Xlinker') this.handOn([nextValue()]);
    else if (argument.startsWith('-z')) this.handOn(['-z', valueAfter('-z')]);
    else if (argument === '-framework') this.handOn([argument, nextValue()]);
    else if (argument.startsWith('-o')) this.output = valueAfter('-o');
    else if (argument.startsWith('-x')) this.language = valueAfter('-x');
    else if (/^(-fuse-ld|--ld-path)=/.test(argument)) this.chosenLinker = argument.replace(/^[^=]*=/, '');
    else if (/^-f(lto(=\w+)?|no-lto)$/.test(argument)) this.usesLto = argument !== '-fno-lto';
    else if (/^-f(no-)?use-linker-plugin$/.test(argument)) this.usesLinkerPlugin = !argument.includes('no-');
    else if (/^-fprofile-(instr-)?generate=/.test(argument)) this.shown.push(argument.replace(/=.*/s, ''));
    else if (NO_LINK.test(argument)) throw new CannotTell(`With ${argument}, the command does not link.`);
    else if (DROPPED_WITH_VALUE.test(argument)) nextValue();
    else if (SHOWN_WITH_VALUE.test(argument)) this.shown.push(argument, nextValue());
    else if (!DROPPED.test(argument)) this.show(argument);
  }

  private show(argument: string): void {
    if (!SHOWN.test(argument) || NOT_MODELLED.test(argument))
      throw new CannotTell(`Libscope does not model the driver's option ${quote(argument)}.`);
    this.shown.push(argument);
  }

  private addFile(path: string): void {
    if (this.language !== 'none' || path === '-' || SOURCE_FILE.test(path)) this.sources.push(path);
    else this.handOn([path]);
  }

  private handOn(args: string[]): void {
    if (!this.shown.at(-1)?.startsWith(`-Wl,${PLACEHOLDER}`)) {
      this.shown.push(`-Wl,${PLACEHOLDER}${this.forLinker.length}`);
      this.forLinker.push([]);
    }
    for (const argument of args) this.forLinker.at(-1)!.push(argument);
  }
}
