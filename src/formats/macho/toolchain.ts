// The conventions of Apple's tools for Mach-O.
import { anyNameOf, type Toolchain } from '../../core/model/toolchain';
import { PREFIX_MAP_REMEDY } from '../compiler-marks/build-paths';

export const APPLE_VENDOR = 'Apple';

export const machOToolchain: Toolchain = {
  objectFormat: 'Mach-O',
  sectionTerm: 'section',
  symbolPrefix: '_',
  temporaryLabels: /^([lL][_.A-Z]|ltmp)/,
  assemblySyntax: 'assembly',
  unwindSections: /,__(eh_frame|compact_unwind|gcc_except_tab)$/,
  stringSections: /,__(cstring|objc_(methname|classname|methtype))$/,
  bitcodeSections: ['__LLVM,__bitcode'],
  bookkeepingSections: /,__(cmdline|llvm_addrsig)$/,
  marksInlineAsWeak: true,
  buildPathRemedy: PREFIX_MAP_REMEDY,
  linker: {
    searchOrder: 'objects first',
    ignoresUnusedReferences: true,
    initialiserSections: /,__mod_init_func$/,
    suppliedSymbols: anyNameOf(
      String.raw`__mh_\w+_header ___dso_handle (section|segment)\$(start|end)\$.* _objc_msgSend\$.*`,
    ),
  },
};
