// Compares each fact with the option that should have caused it.
import { count } from '../compare-llvm/tools';
import { compile, factsOf } from './compile';

const C = { name: 'unit.c', text: 'float twice(float x) { return x + x; }\n' };
const ASSEMBLY = { name: 'unit.s', text: '.globl leave\nleave: bx lr\n' };
const RUST = { name: 'unit.rs', text: '#[inline(never)] pub fn twice(x: f32) -> f32 { x + x }\n' };
const cxx = (text: string) => ({ name: 'unit.cpp', text });
const STRING = cxx('#include <string>\nint length(const std::string &text) { return text.size(); }\n');
const NO_LIBRARY = cxx('struct SsaSbInfo { int use(); };\nint SsaSbInfo::use() { return 1; }\n');
const MICROSOFT_VECTOR = cxx(
  'namespace std { template <class T> struct vector; }\nvoid take(std::vector<int> &) {}\n',
);

const WINDOWS = 'clang --target=x86_64-pc-windows-msvc';
const MAC = 'clang --target=arm64-apple-macos11';
const CORTEX_M4 = 'arm-none-eabi-gcc -mcpu=cortex-m4';

type Expected = Record<string, string | RegExp | undefined>;

const CASES: [command: string, source: typeof C, expected: Expected][] = [
  ['gcc', C, { compiler: /^GCC: \(.*\) \d+\./, lto: 'none', debugInfo: 'none', cxxLibrary: undefined }],
  ['gcc -g', C, { debugInfo: 'dwarf' }],
  ['gcc -g -gz=zlib-gnu', C, { debugInfo: 'dwarf' }],
  ['gcc -g -gsplit-dwarf', C, { debugInfo: 'dwarf' }],
  ['gcc -flto', C, { lto: 'gcc', debugInfo: 'none', positionIndependent: undefined }],
  ['gcc -flto -g', C, { lto: 'gcc', debugInfo: 'dwarf' }],
  ['gcc -flto -ffat-lto-objects', C, { lto: 'gcc' }],
  ['gcc -march=x86-64-v3 -mneeded -fcf-protection', C, { processor: 'x86-64-v3', features: 'IBT SHSTK' }],
  ['aarch64-linux-gnu-gcc -mbranch-protection=standard', C, { features: 'BTI PAC' }],
  ['clang', C, { compiler: /clang version \d+/, lto: 'none' }],
  ['clang -flto', C, { compiler: /clang version \d+/, lto: 'llvm', debugInfo: 'none' }],
  ['clang -flto=thin -g -march=haswell', C, { debugInfo: 'dwarf', processor: 'haswell', features: /avx2/ }],
  ['clang -flto -ffat-lto-objects', C, { lto: 'llvm' }],
  ['clang -fembed-bitcode', C, { lto: 'none' }],
  [`${CORTEX_M4} -mfloat-abi=hard`, C, { floatAbi: 'hard', processor: 'ARMv7E-M', features: 'VFPv4-D16' }],
  [`${CORTEX_M4} -mfloat-abi=softfp`, C, { floatAbi: 'soft', features: 'VFPv4-D16' }],
  [`${CORTEX_M4} -mfloat-abi=soft`, C, { floatAbi: 'soft', features: undefined }],
  [CORTEX_M4, ASSEMBLY, { floatAbi: undefined, compiler: undefined }],
  ['arm-none-eabi-gcc -mcpu=cortex-a9 -mfloat-abi=hard', C, { processor: 'ARMv7-A', features: /NEON/ }],
  ['arm-none-eabi-gcc -mcpu=cortex-m33', C, { processor: 'ARMv8-M.mainline' }],
  ['arm-none-eabi-gcc -mcpu=cortex-m4 -mbig-endian -mfloat-abi=hard', C, { floatAbi: 'hard' }],
  ['clang --target=thumbv7em-none-eabi -mfloat-abi=hard', C, { floatAbi: 'hard' }],
  ['clang --target=thumbv7em-none-eabi -mfloat-abi=hard -flto', C, { floatAbi: 'hard' }],
  ['clang --target=thumbv7em-none-eabihf -mfloat-abi=softfp -flto', C, { floatAbi: 'soft' }],
  ['riscv64-linux-gnu-gcc -march=rv64gc -mabi=lp64d', C, { floatAbi: 'hard', features: /^rv64imafdc/ }],
  ['riscv64-linux-gnu-gcc -march=rv32imac -mabi=ilp32', C, { floatAbi: 'soft', features: /^rv32imac/ }],
  ['clang --target=riscv64 -march=rv64gc -mabi=lp64d -flto', C, { floatAbi: 'hard' }],
  ['g++ -O2', STRING, { cxxLibrary: 'libstdc++' }],
  ['g++ -O2 -D_GLIBCXX_USE_CXX11_ABI=0', STRING, { cxxLibrary: 'libstdc++-old' }],
  ['g++ -O2 -D_GLIBCXX_USE_CXX11_ABI=0 -flto', STRING, { cxxLibrary: 'libstdc++-old' }],
  ['clang++ -O2 -stdlib=libc++', STRING, { cxxLibrary: 'libc++' }],
  ['clang++ -O2 -stdlib=libc++ -flto', STRING, { cxxLibrary: 'libc++' }],
  ['g++', NO_LIBRARY, { cxxLibrary: undefined }],
  ['x86_64-w64-mingw32-g++ -g', STRING, { cxxLibrary: 'libstdc++', debugInfo: 'dwarf', compiler: /^GCC/ }],
  ['x86_64-w64-mingw32-gcc -flto', C, { lto: 'gcc', crt: undefined }],
  [WINDOWS, MICROSOFT_VECTOR, { cxxLibrary: 'msvc', debugInfo: 'none' }],
  [`${WINDOWS} -g -gcodeview`, C, { compiler: /clang version/ }],
  [`${WINDOWS} -fms-runtime-lib=dll`, C, { crt: 'MD', positionIndependent: undefined }],
  [`${WINDOWS} -fms-runtime-lib=dll_dbg`, C, { crt: 'MDd' }],
  [`${WINDOWS} -fms-runtime-lib=static -g -gcodeview`, C, { crt: 'MT', debugInfo: 'codeview' }],
  [`${WINDOWS} -fms-runtime-lib=static_dbg -flto`, C, { crt: 'MTd', lto: 'llvm', debugInfo: 'none' }],
  [`${WINDOWS} -flto -g -gcodeview`, C, { debugInfo: 'codeview' }],
  [MAC, C, { minimumOs: '11.0', lto: 'none', debugInfo: 'none', compiler: undefined }],
  [`${MAC} -g`, C, { debugInfo: 'dwarf', compiler: /clang version/ }],
  [`${MAC} -flto`, C, { minimumOs: '11.0', lto: 'llvm' }],
  ['clang --target=x86_64-apple-macos10.13', C, { minimumOs: '10.13' }],
  ['clang --target=wasm32 -msimd128 -g', C, { features: /\+simd128/, debugInfo: 'dwarf', compiler: /clang/ }],
  ['rustc --crate-type=rlib -g', RUST, { requiredCompiler: /^rustc \d/, lto: 'none', debugInfo: 'dwarf' }],
  ['rustc --crate-type=rlib -Clinker-plugin-lto', RUST, { compiler: /^rustc/, lto: 'llvm' }],
];

export async function* optionDifferences() {
  for (const [command, source, expected] of CASES) {
    if (!compile(command, source)) continue;
    const facts = await factsOf('unit.o');
    for (const [key, wanted] of Object.entries(expected)) {
      count('facts compared with an option', 1);
      const isRight = wanted instanceof RegExp ? wanted.test(String(facts[key])) : facts[key] === wanted;
      if (!isRight) yield `${command} ${source.name}: ${key} is ${facts[key]}, and should be ${wanted}`;
    }
  }
}
