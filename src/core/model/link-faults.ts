// The faults that a link check reports.
import { error, warning } from './diagnostic';

export const linkFaults = {
  undefinedSymbol: error(
    'LIB3607',
    'Undefined symbol',
    'An object of the link needs a symbol that no input defines. The message names the likely cause, where there is evidence.',
  ),
  duplicateSymbol: error(
    'LIB3608',
    'Symbol defined twice',
    'Two objects of the link define one symbol, and neither definition is weak, common or in a shared COMDAT group. Remove one, or make it local.',
  ),
  incompatible: error(
    'LIB3609',
    'Inputs for different targets',
    'An object differs from the first of the link in processor, byte order, platform or object format. Rebuild one of them.',
  ),
  callingStandard: warning(
    'LIB3610',
    'Different calling standards',
    'AOF code differs in 26- or 32-bit addresses, stack checking, re-entrancy or floating-point conventions. armlink links it, but calls between the two may fail. Rebuild with one -apcs option.',
  ),
  libraryOrder: warning(
    'LIB3611',
    'Library too early for GNU ld',
    'GNU ld searches each library once, at its place on the command line, and so would miss this member. Name the library later, or use --start-group. lld is not affected. With GNU ld itself, the symbol is reported as undefined.',
  ),
  unlinkable: error(
    'LIB3612',
    'Input cannot be linked',
    'An input is no object or library, has no symbol index, or names a file that cannot be read.',
  ),
  cannotTell: warning(
    'LIB3615',
    'Cannot tell whether it links',
    'The verdict depends on something that Libscope does not know, such as a compiler that is not installed, an option that it does not model, or a source file that is not compiled yet. The message says what.',
  ),
  notFound: error(
    'LIB3616',
    'Input not found',
    'A file or library that the command names is not where the linker looks. The message says where it is, if Libscope finds it nearby.',
  ),
  notPositionIndependent: error(
    'LIB3617',
    'Code is not position-independent',
    'A relocation cannot be used in a shared library or a position-independent program. Compile the object with -fPIC or -fPIE, or link the program with -no-pie.',
  ),
  textRelocation: warning(
    'LIB3618',
    'Relocation in read-only code',
    'The loader must write to code or constants of this object. GNU ld allows that, but lld and some loaders refuse it. Compile the object with -fPIC.',
  ),
  settingsDiffer: error(
    'LIB3619',
    'Objects built with different settings',
    'Two objects differ in a setting that the linker compares, such as the float ABI or the C runtime. Rebuild one of them.',
  ),
  linkTimeCode: error(
    'LIB3620',
    'LTO object that the linker cannot read',
    'An object holds intermediate code from another compiler, or from another version of it. Link with the compiler that made it, or build it without -flto.',
  ),
  compilersDiffer: warning(
    'LIB3621',
    'Rust libraries from different compilers',
    'Two rlibs come from different versions of rustc, which refuses to mix them with error E0514. Rebuild them all with one version.',
  ),
  initialiserLeftOut: warning(
    'LIB3622',
    'Static initialiser left out',
    'A member has a static initialiser but nothing that the program refers to, so the linker leaves it out and the initialiser never runs. Link the whole archive, or name the object itself.',
  ),
  weakDefaultWins: warning(
    'LIB3623',
    'Weak default wins over a library',
    'A weak definition satisfies every reference, so the linker never takes the member that has the real one. Link the whole archive, or name the object itself.',
  ),
  rejected: error(
    'LIB3624',
    'Command is rejected',
    'The compiler driver or the linker would refuse the command itself, for an option, a linker script, the entry point or the output file.',
  ),
  layout: error(
    'LIB3625',
    'Program does not fit its linker script',
    'A memory region overflows, an assertion fails, sections overlap, or kept code refers to a section that the script discards.',
  ),
  noEntryPoint: warning(
    'LIB3626',
    'No entry point',
    'The link succeeds, but nothing defines the symbol or marks the area at which the program should start.',
  ),
  symbolConflict: error(
    'LIB3627',
    'Symbol does not match its use',
    'A symbol is defined, but cannot be used as it is: it is thread-local on one side only, hidden from a shared library that needs it, or has a version that the version script lacks.',
  ),
  takesNoPart: warning(
    'LIB3629',
    'Input takes no part',
    'An input holds no compiled code, as a Sushi library of source does, so the check knows nothing of what it defines or needs.',
  ),
  neededNotFound: warning(
    'LIB3628',
    'Needed shared library not found',
    'A shared library of the link needs another that GNU ld does not find. Name that one too, or give its folder with -rpath-link.',
  ),
};
