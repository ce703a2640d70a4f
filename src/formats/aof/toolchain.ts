// The conventions of Acorn's and ARM's tools for AOF: the Norcroft compilers, ObjAsm and armasm, and armlink.
import { anyNameOf, type Toolchain } from '../../core/model/toolchain';

export const aofToolchain: Toolchain = {
  objectFormat: 'AOF',
  sectionTerm: 'area',
  symbolPrefix: '',
  temporaryLabels: /^(x\$|\.L)/,
  mappingSymbols: [
    { names: /^(\$DATA$|\$d(\.|$)|x\$litpool\$)/, marks: 'data' },
    { names: /^\$(CODE16$|t(\.|$))/, marks: 'thumb' },
    { names: /^\$(CODE32$|a(\.|$))/, marks: 'code' },
  ],
  assemblySyntax: 'armasm',
  bitcodeSections: [],
  buildPathRemedy: 'Give the compiler the same relative path to each source file in both builds.',
  linker: {
    searchOrder: 'in turn',
    skipsRepeatedObjects: true,
    checksCallingStandards: true,
    suppliedSymbols: anyNameOf(String.raw`(!!)?(Image|Load|Overlay|Root|Region|ZISection|EFT|SHL|Lib)\$\$.*`),
    initialiserSections: /^C\$\$(pi_)?ctorvec$/,
    sectionBoundSymbols: /^(.+?)(?:\$\$\d+)?\$\$(?:Base|Limit|DbgOffset)$/,
  },
};
