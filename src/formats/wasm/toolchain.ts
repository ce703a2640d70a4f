// The conventions of clang and wasm-ld for WebAssembly objects.
import { anyNameOf, type Toolchain } from '../../core/model/toolchain';
import { PREFIX_MAP_REMEDY } from '../compiler-marks/build-paths';

export const wasmToolchain: Toolchain = {
  objectFormat: 'WebAssembly',
  sectionTerm: 'section',
  symbolPrefix: '',
  temporaryLabels: /^\.L/,
  bitcodeSections: ['.llvmbc', '.llvm.lto'],
  bookkeepingSections: /^(linking|reloc\..*|name|producers|build_id)$/,
  buildPathRemedy: PREFIX_MAP_REMEDY,
  linker: {
    searchOrder: 'in order',
    ignoresUnusedReferences: true,
    suppliedSymbols: anyNameOf(String.raw`
      __stack_(pointer|low|high) __indirect_function_table __(memory|table|global|heap|tls)_base __table_base32
      __(data|heap)_end __tls_(size|align) __dso_handle __wasm_(call_ctors|init_tls|init_memory|first_page_end)
      __wasm_apply_\w+_relocs __(start|stop)_\w+`),
  },
};
