// Tells by its name whether a symbol belongs to a runtime library that a compiler driver adds to a link by itself.
import { qualifiedNameOf } from '../../core/demangle/name-parts';
import { anyNameOf, withoutSymbolPrefix, type Toolchain } from '../../core/model/toolchain';
import { isCLibraryName, isMathName } from './c-library';

/** What compilers call for arithmetic, stack checks, atomics and start-up, in libgcc, compiler-rt and their kin. */
const COMPILER_SUPPORT = anyNameOf(String.raw`
  __(u?(div|mod|divmod|cmp)|mul|mulo|add|sub|neg|abs|ash[lr]|lshr|clz|ctz|ffs|clrsb|parity|popcount|bswap|powi)v?[qhsdtx][ifc][234]
  __(eq|ne|[gl][et]|unord)[hsdtx]f2 __(extend|trunc)[bhsdtx]f[bhsdtx]f2 __fix(uns)?[hsdtx]f[sdt]i __float(un)?[sdt]i[hsdtx]f
  __aeabi_\w+ __gnu_\w+ __aarch64_\w+ __riscv_(save|restore)_\d+ __sync_\w+ __emutls_\w+ __cpu_(model|features2|indicator_init)
  _?__stack_chk_\w+ _{0,3}chkstk\w* _alloca\w* _all(div|mul|rem|shl|shr) _aull(div|rem|shr) __main _main _?_?mcount __fentry__
  _Unwind_\w+ __gcc_personality_\w+ __cxa_(atexit|finalize) __clear_cache dyld_stub_binder _tlv_\w+
  _fltused _tls_index _tls_array @?__security_\w+(@4)? __GSHandlerCheck\w* __C_specific_handler _RTC_\w+ __report_rangecheckfailure
  __guard_\w+_fptr __acrt_\w+ __stdio_common_\w+ __mingw_\w+ __iob_func`);

/** The support routines of the Norcroft compilers, and what RISC OS's shared C library adds to the standard. */
const NORCROFT_SUPPORT = anyNameOf(String.raw`
  x\$\w+ __rt_\w+ _kernel_\w+ _swix? _[fs]?printf _v[fs]?printf _mem(cpy|set) __(iob|ctype|errno|huge_val|filbuf|flsbuf|assert2?)
  _ll_\w+ _[df](add|sub|rsb|mul|div|rdiv|neg|eq|neq|gr|geq|ls|leq|fix|fixu|flt|fltu) _(d2f|f2d) _count1?`);

const CXX_SUPPORT = anyNameOf(String.raw`
  __cxa_\w+ __gxx_personality_\w+ __dynamic_cast __once_proxy __CxxFrameHandler\d? _CxxThrowException(@8)? _purecall
  __std_\w+ _Init_thread_\w+ __RT(DynamicCast|typeid) __(nw|dl|nwa|dla)__F\w+ __pure_virtual_called __vec_(new|delete)\w*`);

/** Matches the qualified names that the standard library itself declares, and the tables of its classes. */
const CXX_LIBRARY =
  /^(?:[a-zA-Z -]+ (?:for|to) )?(?:std|__gnu_cxx|__cxxabiv1|type_info)::|^operator (?:new|delete)\b|^typeinfo (?:name )?for (?:unsigned |signed )?(?:void|bool|char|short|int|long|float|double)\b/;

const RUST_SUPPORT = /^(?:__rust_|__rdl_|__rustc::|rust_(?:eh_personality|begin_unwind|panic)$)/;
const RUST_LIBRARY =
  /^<?[&*[]*(?:mut |dyn |const )?(?:(?:core|std|alloc|hashbrown)(?:\[\w+\])?::|(?:[iu](?:8|16|32|64|128|size)|f32|f64|str|char|bool|T|\(\))\]?(?: as (?:core|std|alloc)\b|>))/;
const RUST_MANGLING = /^_?(?:_R|_ZN.*17h[\da-f]{16}E)/;

export function isCxxRuntimeName(name: string, readable: string): boolean {
  return (
    CXX_SUPPORT.test(name) ||
    (readable !== name && !RUST_MANGLING.test(name) && CXX_LIBRARY.test(qualifiedNameOf(readable)))
  );
}

export function isRustRuntimeName(name: string, readable: string): boolean {
  return RUST_SUPPORT.test(readable) || (RUST_MANGLING.test(name) && RUST_LIBRARY.test(readable));
}

/** Names the runtime that has a symbol. `readable` is the symbol's demangled name. */
export function runtimeOf(symbol: string, readable: string, toolchain: Toolchain): string | undefined {
  if (RUST_MANGLING.test(symbol)) return isRustRuntimeName(symbol, readable) ? 'Rust' : undefined;
  const undecorated = toolchain.undecorate?.(symbol) ?? symbol;
  const name = (withoutSymbolPrefix(toolchain, undecorated) ?? undecorated).replace(/@.*$|\$[A-Z_\d]+$/, '');
  if (RUST_SUPPORT.test(name)) return 'Rust';
  if (isCxxRuntimeName(name, readable === symbol ? name : readable)) return 'C++';
  if (isMathName(name)) return 'C maths';
  const isSupport = [name, undecorated].some(
    (form) => COMPILER_SUPPORT.test(form) || NORCROFT_SUPPORT.test(form),
  );
  return isSupport || isCLibraryName(name) ? 'C' : undefined;
}
