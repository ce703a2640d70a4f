// What the linkers define and keep by themselves, in their own code or in their built-in scripts.
import { PROCESSORS, type Processor } from '../../core/model/processor';
import { anyNameOf } from '../../core/model/toolchain';
import type { GnuLinkerName } from './linker';

export const EH_FRAME_SECTIONS = /^\.eh_frame$/;

/** __tls_get_addr is listed because the linker rewrites its calls in a program. */
const BY_EVERY_ELF_LINKER = String.raw`
  _GLOBAL_OFFSET_TABLE_ _DYNAMIC _PROCEDURE_LINKAGE_TABLE_ _TLS_MODULE_BASE_ __GNU_EH_FRAME_HDR __ehdr_start ___?tls_get_addr
  \.TOC\. _gp_disp __gnu_local_gp _SDA2?_BASE_`;
/** GNU ld has these from its built-in script, and so lacks them with any other. The other linkers always have them. */
const OF_THE_USUAL_LAYOUT = String.raw`
  __executable_start _?etext _?edata _?end __bss_start __(preinit|init|fini)_array_(start|end) __rela?_iplt_(start|end)
  __exidx_(start|end) __global_pointer\$`;
const ARM_BOUNDS = '__data_start __bss_start__ __?bss_end__ __end__';
const OF_GNU_SCRIPTS = new Map<Processor | undefined, string>([
  [PROCESSORS.arm, `${ARM_BOUNDS} _stack __(persistent|noinit)_(start|end)`],
  [PROCESSORS.aarch64, `${ARM_BOUNDS} _stack`],
  [PROCESSORS.riscV, '__S?DATA_BEGIN__ __BSS_END__'],
]);

export function elfSuppliedSymbols(
  linker: GnuLinkerName,
  processor: Processor | undefined,
  hasOwnScript: boolean,
): RegExp {
  const lists = [BY_EVERY_ELF_LINKER];
  if (linker !== 'GNU ld' || !hasOwnScript) lists.push(OF_THE_USUAL_LAYOUT);
  if (linker === 'GNU ld' && !hasOwnScript)
    lists.push('__etext __tdata_start', OF_GNU_SCRIPTS.get(processor) ?? '');
  if (linker === 'gold') lists.push('__etext');
  if (linker === 'lld' || linker === 'mold') lists.push('__dso_handle');
  return anyNameOf(lists.join(' '));
}

export const ELF_KEPT_SECTIONS =
  /^\.(init|fini|jcr|(preinit_array|init_array|fini_array|ctors|dtors)(\..*)?)$/;

export const PE_SUPPLIED_SYMBOLS = anyNameOf(String.raw`
  _?__ImageBase _?__image_base__ _?__[CD]TOR_LIST__ _?__RUNTIME_PSEUDO_RELOC_LIST(_END)?__ _?__(data|bss|IAT)_(start|end)__
  _?___crt_x[cilpt]_(start|end)__ _?___tls_(start|end)__ _?__(major|minor)_(os|image|subsystem)_version__ _?_?end __end__ _?etext
  __rt_psrelocs_(start|end|size) _?__(dll|dll_characteristics|loader_flags|subsystem|(file|section)_alignment|size_of_\w+)__
  _?__guard_\w+_(table|count) _?__guard_flags _?__safe_se_handler_(table|count) _?__enclave_config _?__buildid`);

export const PE_KEPT_SECTIONS =
  /^\.(init$|fini$|[cd]tors?\b|jcr$|[px]data|eh_frame|gcc_except_table$|idata\$|CRT\$X|tls|rsrc|vectors|rdata_runtime_pseudo_reloc$)/;
