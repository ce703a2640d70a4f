// Explains the undefined symbols whose names alone tell what is wrong, for any linker.

interface NameHint {
  /** Matches the stored name or, for C++, the demangled one. */
  names: RegExp;
  hint: string;
}

const HINTS: NameHint[] = [
  {
    names:
      /^(vtable|typeinfo|VTT) for (?!std::|__cxxabiv1::|(unsigned |signed )?(int|char|long|short|bool|void|float|double)\b)/,
    hint: "A class's vtable and type information go into the object that defines its key function, which is its first virtual function that is neither inline nor pure. Define that function, and link its object.",
  },
  {
    names: /^_?(main|w?WinMain(@16)?)$/,
    hint: 'No input defines "main", at which a program starts. Add the object that has it, or build a library instead of a program.',
  },
  {
    names: /^_?__isoc23_/,
    hint: 'The object was compiled against glibc 2.38 or later, which renames this function. Compile it against the C library that it is linked with.',
  },
  {
    names: /^__\w+_finite$/,
    hint: 'The object was compiled with -ffast-math against a glibc older than 2.31, which dropped this name. Compile it again.',
  },
  {
    names: /^__(asan|tsan|msan|ubsan|hwasan|sanitizer)_/,
    hint: 'The object was compiled with a sanitizer. Give the same -fsanitize option to the link.',
  },
  {
    names: /^(__gcov_|llvm_gc(da|ov)_)/,
    hint: 'The object was compiled for coverage. Give --coverage to the link too.',
  },
  { names: /^(GOMP_|__kmpc_|omp_get_)/, hint: 'The object uses OpenMP. Give -fopenmp to the link too.' },
];

export function explainByName(name: string, readable: string): string | undefined {
  return HINTS.find(({ names }) => names.test(name) || names.test(readable))?.hint;
}
