// How GCC, clang and rustc are kept from recording the folder of a build, in whichever object format they write.

export const PREFIX_MAP_REMEDY =
  'Compile with -ffile-prefix-map=$PWD=. (GCC, clang) or --remap-path-prefix=$PWD=. (rustc).';
