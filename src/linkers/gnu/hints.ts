// Explains an undefined symbol by its name, where the cause lies in the choice of a driver or of its options.
import { fileNameOf } from '../../core/link/paths';
import { explainByName } from '../hints';
import { isCxxRuntimeName, isRustRuntimeName } from '../runtime';
import type { GnuInputs } from './inputs';
import type { GnuSettings } from './settings';

/** newlib leaves these to the board's own code. */
const SYSTEM_CALLS =
  /^_(exit|sbrk|write|read|close|lseek|fstat|isatty|kill|getpid|open|stat|link|unlink|times|gettimeofday)$/;
/** The built-in script defines these, and start-up code and allocators rely on them. */
const LAYOUT_SYMBOLS =
  /^(_?end|__end__|__bss_(start|end)__|__exidx_(start|end)|__(preinit|init|fini)_array_(start|end)|_?edata|_?etext)$/;
const LIBCXX_NAME = /std::__(1|ndk1)::/;

export function gnuHints(
  { driver, linker }: GnuSettings,
  { inputs, replacesDefaultScript }: GnuInputs,
): (name: string, readable: string) => string | undefined {
  const named = inputs.map((input) =>
    'libraryName' in input ? `lib${input.libraryName}.` : 'path' in input ? fileNameOf(input.path) : '',
  );
  const links = (library: string): boolean =>
    named.some((name) => name.startsWith(`lib${library}.`) || name.startsWith(`lib${library}_`));
  const cxxDriver = driver?.family === 'clang' ? 'clang++' : 'g++';
  return (name, readable) => {
    if (SYSTEM_CALLS.test(name) && /-(elf|eabi(hf)?)$/.test(linker.target ?? ''))
      return 'newlib leaves this system call to the program. Define it, or link with --specs=nosys.specs for one that does nothing.';
    if (replacesDefaultScript && LAYOUT_SYMBOLS.test(name))
      return "The linker's built-in script defines it, and the command's own script does not. Define it there.";
    if (name === '__dso_handle')
      return 'The start-up file crtbegin.o defines it. Link without -nostartfiles, or compile with -fno-use-cxa-atexit.';
    if (isRustRuntimeName(name, readable))
      return "It is part of Rust's standard library, which an rlib does not hold. Build the crate as a staticlib, and link that.";
    if (!isCxxRuntimeName(name, readable)) return explainByName(name, readable);
    if (LIBCXX_NAME.test(readable))
      return links('c++')
        ? undefined
        : 'The object was compiled for libc++. Link with clang++ -stdlib=libc++, or compile it for libstdc++.';
    if (!links('stdc++') && !links('c++'))
      return `It is part of the C++ library. Link with ${cxxDriver}, which adds that library.`;
    return links('c++') && !links('stdc++')
      ? 'The object was compiled for libstdc++, and the link has libc++. Compile it with -stdlib=libc++.'
      : undefined;
  };
}
