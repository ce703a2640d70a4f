// Translates a command of cl or clang-cl that only links into the linker's own arguments. Neither is run.
import { quote, someOf } from '../../core/base/text';
import { anyNameOf } from '../../core/model/toolchain';
import { CannotTell } from '../host';

const SOURCE_FILE = /\.(c|cc|cpp|cxx|c\+\+|ixx|cppm|i|s|asm|m|mm)$/i;
/** On other systems than Windows, a path can look like an option. */
const FILE_NAME = /^\/[^:]*\/[^:]*\.(obj|o|lib|a|res|def|exp|c|cc|cpp|cxx)$/i;
const TAKES_VALUE = anyNameOf('[DUI] FI F imsvc external:I Xclang mllvm target');
const DOES_NOT_LINK = anyNameOf('[cEP] EP Zs');
/** These add libraries or change the kind of link. */
const NOT_MODELLED = anyNameOf(String.raw`
  T[cpCP].* clr.* ZW fsanitize.* openmp.* fopenmp.* fprofile-.* -?coverage kernel arm64EC clang:.* Xlinker Wl,.* fveclib.*`);
const TOOLCHAIN = /^(winsysroot|vctoolsdir|winsdkdir)(.*)$/;

export interface TranslatedCommand {
  args: string[];
  /** The value of -fuse-ld. */
  chosenLinker?: string;
}

export function linkerArgumentsOfCl(given: string[]): TranslatedCommand {
  const split = given.findIndex((argument) => /^[-/]link$/.test(argument));
  const pending = (split < 0 ? [...given] : given.slice(0, split)).reverse();
  const translated: TranslatedCommand = { args: [] };
  const { args } = translated;
  const sources: string[] = [];
  while (pending.length > 0) {
    const argument = pending.pop()!;
    const option = /^[-/]/.test(argument) && !FILE_NAME.test(argument) ? argument.slice(1) : undefined;
    const output = /^(?:Fe:?|o(?!penmp|ptions))(.*)$/.exec(option ?? '')?.[1];
    const [, toolchain, folder] = TOOLCHAIN.exec(option ?? '') ?? [];
    if (option === undefined && SOURCE_FILE.test(argument)) sources.push(argument);
    else if (option === undefined) args.push(/\.def$/i.test(argument) ? `/def:${argument}` : argument);
    else if (DOES_NOT_LINK.test(option)) throw new CannotTell(`With ${argument}, the command does not link.`);
    else if (NOT_MODELLED.test(option))
      throw new CannotTell(`Libscope does not model the compiler's option ${quote(argument)}.`);
    else if (TAKES_VALUE.test(option)) pending.pop();
    else if (toolchain !== undefined) args.push(`/${toolchain}:${folder || pending.pop()}`);
    else if (option.startsWith('fuse-ld=')) translated.chosenLinker = option.slice('fuse-ld='.length);
    else if (/^LDd?$/.test(option)) args.push('/dll');
    else if (/^Z[7iI]$/.test(option)) args.push('/debug');
    else if (output !== undefined) {
      const path = output || pending.pop();
      // A path that ends in a separator names the output's folder.
      if (path) args.push(`/out:${/[/\\]$/.test(path) ? `${path}a.exe` : path}`);
    }
  }
  if (sources.length > 0)
    throw new CannotTell(
      `The command has source files that are not compiled yet: ${someOf(sources.map(quote), 3)}. Compile them with /c, and name their objects instead.`,
    );
  if (split >= 0) translated.args = args.concat(given.slice(split + 1));
  return translated;
}
