// What a GNU-style linker makes of the intermediate code that -flto leaves in an object. lld compiles LLVM's itself.
// Otherwise it takes the plug-in of the compiler that wrote the code.
import type { LinkTimeCodeVerdict } from '../../core/link/plan';
import type { LinkTimeCode } from '../../core/model/build';
import type { GnuSettings } from './settings';

/** GCC does not list its built-in functions among an LTO object's symbols. These are the ones that need the most. */
export const BUILT_IN_FUNCTIONS = ['printf', 'puts', 'malloc', 'exit', 'abort', 'memcpy', 'strlen'];

/** The compiler whose intermediate code the link can compile. */
interface LtoCompiler {
  kind: string;
  version?: string;
}

function ltoCompilerOf(settings: GnuSettings): LtoCompiler | undefined {
  const { linker, driver } = settings;
  if (linker.name === 'lld') return { kind: 'llvm', version: linker.version?.toString() };
  if (driver?.loadsPlugin) return { kind: driver.family === 'gcc' ? 'gcc' : 'llvm', version: driver.version };
  const plugin = settings.valueOf('plugin');
  if (plugin === undefined) return undefined;
  const version = /[/\\-](\d+)(?:\.\d+)*[^/\\]*[/\\][^\d]*$/.exec(plugin)?.[1];
  return { kind: plugin.includes('LLVM') ? 'llvm' : 'gcc', version };
}

function judgeForeignCode(
  { kind, hasMachineCode }: LinkTimeCode,
  { linker }: GnuSettings,
  hasPlugin: boolean,
): LinkTimeCodeVerdict {
  const isGcc = kind === 'gcc';
  const remedy = isGcc
    ? 'Link with gcc and GNU ld, without -fno-lto, or compile it without -flto.'
    : 'Link with clang -flto or with lld, or compile it without -flto.';
  const reason = `holds LTO code from ${isGcc ? 'GCC' : 'LLVM'}, which this link cannot compile. ${remedy}`;
  // GCC's code lies in an ordinary object, which a linker takes for an empty one. Bitcode is no object at all.
  const isRefused = isGcc ? linker.name === 'mold' && (hasPlugin || !hasMachineCode) : !hasMachineCode;
  return { outcome: isRefused ? 'fails' : 'ignored', reason };
}

function judgeVersion({ kind, version }: LinkTimeCode, compiler: LtoCompiler): LinkTimeCodeVerdict {
  const family = kind === 'gcc' ? 'GCC' : 'LLVM';
  if (version === undefined || compiler.version === undefined) {
    // Bitcode is read by every later LLVM, and a linker is seldom older than the compiler beside it.
    if (kind !== 'gcc' && compiler.version === undefined) return { outcome: 'compiled' };
    return {
      outcome: 'cannot tell',
      reason: `holds LTO code, and Libscope cannot tell whether the link's ${family} can read it.`,
    };
  }
  const difference = parseInt(version) - parseInt(compiler.version);
  const clash = `holds LTO code from ${family} ${version}, and the link uses ${family} ${compiler.version}.`;
  const reason = `${clash} Link with the compiler that made it, or compile it without -flto.`;
  if (kind !== 'gcc') return difference > 0 ? { outcome: 'cannot tell', reason } : { outcome: 'compiled' };
  if (difference !== 0) return { outcome: 'fails', reason };
  // GCC changes the format between some releases of one major version too.
  const [, minor] = version.split('.');
  const [, compilerMinor] = compiler.version.split('.');
  return minor && compilerMinor && minor !== compilerMinor
    ? { outcome: 'cannot tell', reason }
    : { outcome: 'compiled' };
}

export function linkTimeCodeJudge(settings: GnuSettings): (code: LinkTimeCode) => LinkTimeCodeVerdict {
  const compiler = ltoCompilerOf(settings);
  return (code) => {
    // A fat object of LLVM is linked by its machine code, unless an option says otherwise.
    const isUsable = code.kind === compiler?.kind && (code.kind === 'gcc' || !code.hasMachineCode);
    return isUsable ? judgeVersion(code, compiler) : judgeForeignCode(code, settings, compiler !== undefined);
  };
}
