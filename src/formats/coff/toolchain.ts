// The conventions of Microsoft's tools and of MinGW for COFF. Libraries are searched as link.exe searches them.
import type { Architecture } from '../../core/model/architecture';
import { PROCESSORS, type Processor } from '../../core/model/processor';
import { anyNameOf, type Toolchain } from '../../core/model/toolchain';
import { PREFIX_MAP_REMEDY } from '../compiler-marks/build-paths';

export const WINDOWS_PLATFORM: Pick<Architecture, 'vendor' | 'system'> = {
  vendor: 'Microsoft',
  system: 'Windows',
};

/** Starts the name of the pointer through which a program reaches a function or variable of a DLL. */
export const IMPORT_POINTER_PREFIX = '__imp_';

/** An ARM64EC function has "#" before its C name, or "$$h" within its C++ name. Gives the name without that mark. */
export function withoutEcMark(name: string): string | undefined {
  if (name.startsWith('#')) return name.slice(1);
  return name.startsWith('?') && name.includes('$$h') ? name.replace('$$h', '') : undefined;
}

const toolchain: Toolchain = {
  objectFormat: 'COFF',
  sectionTerm: 'section',
  symbolPrefix: '',
  // __stdcall and __fastcall append "@" and the size of the arguments.
  undecorate: (name) => name.replace(IMPORT_POINTER_PREFIX, '').replace(/@\d+$/, ''),
  temporaryLabels: /^\.L/,
  assemblySyntax: 'assembly',
  armCodeIsThumb: true,
  unwindSections: /^\.(eh_frame|gcc_except_table|[px]data)/,
  bitcodeSections: ['.llvmbc', '.llvm.lto'],
  // MinGW's GCC writes its signature to ".rdata$zzz".
  bookkeepingSections: /^\.(llvm_addrsig|chks64|rdata\$zzz)$/,
  buildPathRemedy: PREFIX_MAP_REMEDY,
  weakSymbolsOptionalInIndex: true,
  linker: {
    searchOrder: 'in turn',
    suppliedSymbols: anyNameOf(String.raw`
      _?__ImageBase _?__guard_(fids|iat|longjmp|eh_cont)_(table|count) _?__guard_flags _?__safe_se_handler_(table|count)
      _?__enclave_config _?__volatile_metadata _?__dynamic_value_reloc_table __(hybrid|arm64x|x64)_\w+ _?__buildid
      _?__image_base__ _?__[CD]TOR_LIST__ _?__RUNTIME_PSEUDO_RELOC_LIST(_END)?__ _?__(data|bss|IAT)_(start|end)__
      _?___crt_x[cilpt]_(start|end)__ _?___tls_(start|end)__ _?__(major|minor)_(os|image|subsystem)_version__`),
    initialiserSections: /^\.(ctors|CRT\$XC)/,
    importPointerPrefix: IMPORT_POINTER_PREFIX,
    secondNameOf: withoutEcMark,
  },
};

const x86Toolchain: Toolchain = { ...toolchain, symbolPrefix: '_' };

export function coffToolchain(processor: Processor): Toolchain {
  return processor === PROCESSORS.x86 ? x86Toolchain : toolchain;
}
