// The fuzz targets. To add one, add a line to TARGETS, and give it at least one seed in seeds.ts.
import assert from 'node:assert/strict';
import { createDemangle } from '../../../src/core/demangle';
import { qualifiedNameOf, scopesOf, withoutLeadingType } from '../../../src/core/demangle/name-parts';
import { FIRMWARE } from '../../unit/builders/firmware';
import { assertSoundDebugInfo } from '../../unit/support/debug-info';
import { assertSound, assertSoundFacts, decode } from '../../unit/support/decode';
import { checkCommand } from '../../unit/support/link-in-memory';

export interface FuzzTarget {
  /** Matches the names of the seeds that the target starts from. */
  seeds: RegExp;
  /** Runs the code under test on one input, and throws if it misbehaves. */
  check: (input: Buffer) => void | Promise<void>;
}

/** Opens the input as a file of any format, and runs every view over it. */
async function checkFile(input: Buffer) {
  await assertSound(await decode(input));
}

/** The same, for a format that the file's name helps to recognise. */
const checkFileNamed = (name: string) => async (input: Buffer) => assertSound(await decode(input, name));

async function checkMangledName(input: Buffer) {
  const demangle = await createDemangle();
  const readable = demangle(input.toString());
  assert.equal(typeof readable, 'string');
  scopesOf(readable);
  qualifiedNameOf(readable);
  withoutLeadingType(readable);
}

/** Checks a link in which the input is the command, or else the file that the command names "input". */
const checkLinkOf = (command?: string) => async (input: Buffer) => {
  const { lines } = await checkCommand(command ?? input.toString(), { ...FIRMWARE, input });
  for (const line of lines) assert.doesNotMatch(line, /\p{Cc}/u);
};

async function checkDebugInfo(input: Buffer) {
  await assertSoundDebugInfo(await decode(input));
}

export const TARGETS: Record<string, FuzzTarget> = {
  slib: { seeds: /\.slib$/, check: checkFile },
  roomod: { seeds: /\.roomod$/, check: checkFile },
  chunk: { seeds: /\.alf$/, check: checkFile },
  aof: { seeds: /\.aof$/, check: checkFile },
  aif: { seeds: /(,ff8|\.aif)$/, check: checkFileNamed('file,ff8') },
  module: { seeds: /,ffa$/, check: checkFileNamed('file,ffa') },
  omni: { seeds: /\.(ocl|oar|car)$/, check: checkFile },
  rlib: { seeds: /^(?!gzip|xz|zstd|lzma).*\.(rlib|rmanifest)$|^(gnu|bsd)\.a$/, check: checkFile },
  rmeta: { seeds: /\.rmeta$/, check: checkFileNamed('file.rmeta') },
  ldscript: { seeds: /\.ld$/, check: checkFile },
  objects: {
    seeds: /^(start|narrow|embedding|lto|machine-\d+|elf-.*)\.o$|\.(so|crel\.o)$/,
    check: checkFile,
  },
  bitcode: { seeds: /\.bc$/, check: checkFile },
  macho: { seeds: /^(mac\.o|macho-.*|universal\.a)$|\.(macho|fat)$/, check: checkFile },
  coff: { seeds: /^coff-|\.(obj|lib|dll)$/, check: checkFile },
  wasm: { seeds: /^(web|wasm)\.o$|\.wasm$/, check: checkFile },
  facts: {
    seeds: /\.(built|bc|aof)$|^(mac|web)\.o$/,
    check: async (input) => assertSoundFacts(await decode(input)),
  },
  dwarf: { seeds: /\.dwarf$/, check: checkDebugInfo },
  asd: { seeds: /\.asd\.aof$/, check: checkDebugInfo },
  commands: { seeds: /\.command$/, check: checkLinkOf() },
  scripts: { seeds: /\.lds?$/, check: checkLinkOf('ld -T input --gc-sections start.o') },
  versions: { seeds: /\.map$/, check: checkLinkOf('ld.lld -shared --version-script input start.o') },
  linking: { seeds: /\.linked$|\.so$/, check: checkLinkOf('ld -pie --gc-sections -e reset start.o input') },
  compression: { seeds: /^(gzip|xz|zstd|lzma)/, check: checkFile },
  names: { seeds: /\.name$/, check: checkMangledName },
  microsoft: { seeds: /\.microsoft$/, check: checkMangledName },
  cfront: { seeds: /\.cfront$/, check: checkMangledName },
};
