import * as glue from 'gecko-profiler-demangle/index_bg.js';
import binary from 'gecko-profiler-demangle/index_bg.wasm';

const MEMORY_SECTION = 5;
/** 64 KiB pages. With back-references a short name can spell terabytes; this makes it trap instead. */
const MAX_PAGES = 96;

/** The module with a maximum on its memory, which its own declaration lacks. */
function withCappedMemory(module: Uint8Array): Uint8Array<ArrayBuffer> {
  for (let section = 8; section < module.length;) {
    let [size, body] = [0, section + 1];
    for (let shift = 0; ; shift += 7) {
      size |= (module[body]! & 0x7f) << shift;
      if (module[body++]! < 0x80) break;
    }
    if (module[section] === MEMORY_SECTION) {
      const initialPages = module.subarray(body + 2, body + size);
      const declaration = [MEMORY_SECTION, size + 1, 1, 1, ...initialPages, MAX_PAGES];
      const capped = new Uint8Array(module.length - (body + size - section) + declaration.length);
      capped.set(module.subarray(0, section));
      capped.set(declaration, section);
      capped.set(module.subarray(body + size), section + declaration.length);
      return capped;
    }
    section = body + size;
  }
  throw new Error('The demangler declares no memory');
}

/** Loads the demangler for Rust. What it returns gives undefined for a name that is too much for it. */
export async function loadDemangler(): Promise<(name: string) => string | undefined> {
  const module = await WebAssembly.compile(withCappedMemory(binary));
  let memory: WebAssembly.Memory | undefined;
  function restart(): void {
    // The glue keeps its view of the old memory until that is detached.
    memory?.grow(0);
    const { exports } = new WebAssembly.Instance(module, { './index_bg.js': glue });
    glue.__wbg_set_wasm(exports);
    (exports.__wbindgen_start as () => void)();
    memory = exports.memory as WebAssembly.Memory;
  }
  restart();
  return (name) => {
    try {
      return glue.demangle_any(name);
    } catch {
      restart();
      return undefined;
    }
  };
}
