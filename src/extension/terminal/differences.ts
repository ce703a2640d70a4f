// The ways in which a definition can differ from the symbol that is wanted, each with the sentence that explains it.

/** The likeliest causes of a failed link come first, and near matches are listed in this order. */
export const DIFFERENCES = {
  local: 'It is local to its object (static), so no other file can use it.',
  notExported: 'The shared library does not export it.',
  notImport: 'The reference is declared dllimport, and this is no DLL import.',
  onlyImport: 'It is a DLL import, and the reference is not declared dllimport.',
  otherVersion: 'It has another symbol version.',
  noVersion: 'It has no symbol version, and the reference asks for one.',
  oldVersion: 'Its version is not the default, so new links do not use it.',
  cLinkage: 'It has C linkage, and the reference has C++ linkage. Declare it extern "C".',
  cppLinkage: 'It has C++ linkage, and the reference has C linkage. Define it extern "C".',
  rustLinkage: 'It has a Rust name, and the reference has a C name. Mark it no_mangle.',
  oldString: 'It has the old std::string ABI (_GLIBCXX_USE_CXX11_ABI=0), and the reference the new.',
  newString: 'It has the new std::string ABI, and the reference the old (_GLIBCXX_USE_CXX11_ABI=0).',
  cppLibrary: 'It was built with another C++ library, such as libc++ against libstdc++.',
  abiTag: 'It has another ABI tag.',
  rustHash: 'It has another hash, so it is from another build of the crate.',
  mangling: "It is in another compiler's C++ mangling.",
  callingConvention: 'It has another calling convention or size of arguments.',
  extraUnderscore: 'It has a leading underscore that the reference lacks.',
  missingUnderscore: 'It lacks the leading underscore that the reference has.',
  variant: 'It reads the same, but is mangled differently.',
  signature: 'It has another signature.',
  declaration: 'It has another type or declaration.',
  letterCase: 'It is in another letter case.',
  scope: 'It is in another namespace or class.',
  templateArguments: 'It has other template arguments.',
} as const;

export type Difference = keyof typeof DIFFERENCES;
