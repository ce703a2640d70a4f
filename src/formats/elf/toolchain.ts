// The conventions of the GNU and LLVM tools for ELF. Libraries are searched as lld searches them.
import { anyNameOf, type Toolchain } from '../../core/model/toolchain';
import { PREFIX_MAP_REMEDY } from '../compiler-marks/build-paths';

/** A default version, as in "stat@@V2", also answers to the plain name. */
function unversionedName(name: string): string {
  const versionStart = name.indexOf('@@');
  // Microsoft's mangled names start with "?" and have "@@" for other reasons. An archive's index may hold
  // names of either sort.
  return versionStart > 0 && !name.startsWith('?') ? name.slice(0, versionStart) : name;
}

export const elfToolchain: Toolchain = {
  objectFormat: 'ELF',
  sectionTerm: 'section',
  symbolPrefix: '',
  temporaryLabels: /^\.L/,
  mappingSymbols: [
    { names: /^\$d(\.|$)/, marks: 'data' },
    { names: /^\$t(\.|$)/, marks: 'thumb' },
    { names: /^\$[ax](\.|$|rv)/, marks: 'code' },
  ],
  assemblySyntax: 'assembly',
  unwindSections: /^\.(eh_frame|gcc_except_table|ARM\.ex(idx|tab))/,
  stringSections: /^\.rodata(\..*)?\.str1\.\d+$/,
  bitcodeSections: ['.llvmbc', '.llvm.lto'],
  bookkeepingSections: anyNameOf(String.raw`
    \.(sym|str|shstr)tab \.symtab_shndx \.group \.c?rela?\..* \.llvm_addrsig
    \.comment \.GCC\.command\.line \.note\.gnu\.build-id \.gnu_debuglink`),
  buildPathRemedy: PREFIX_MAP_REMEDY,
  linker: {
    searchOrder: 'in order',
    onePassAlternative: 'GNU ld',
    searchesForCommonSymbols: true,
    ignoresUnusedReferences: true,
    // __tls_get_addr is listed because the linker rewrites its calls in a program, and leaves them to the loader in a
    // shared library.
    suppliedSymbols: anyNameOf(String.raw`
      _GLOBAL_OFFSET_TABLE_ _DYNAMIC _PROCEDURE_LINKAGE_TABLE_ _TLS_MODULE_BASE_ __GNU_EH_FRAME_HDR __dso_handle
      __ehdr_start __executable_start _{0,2}etext _?edata _?end __end__ __bss_start(__)? __?bss_end__ __tdata_start
      __(preinit|init|fini)_array_(start|end) __rela?_iplt_(start|end) __exidx_(start|end) ___?tls_get_addr
      __global_pointer\$ _gp _gp_disp __gnu_local_gp \.TOC\. _SDA2?_BASE_`),
    sectionBoundSymbols: /^__(?:start|stop)_(\w+)$/,
    initialiserSections: /^\.(init_array|ctors)(\.|$)/,
    unversionedName,
  },
};
