import { execSync } from 'node:child_process';
import { appendFileSync, existsSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, writeFiles } from '../harness/files';
import { ar, arHeader, rustcMetadata } from '../unit/builders/ar';
import { bitcode } from '../unit/builders/bitcode';
import { bytes, noise, zeros } from '../unit/builders/bytes';
import { elf } from '../unit/builders/elf';
import { slib, sushiFunction } from '../unit/builders/slib';

const GIB = 2 ** 30;

export const INPUTS = writeFiles(join(CACHE, 'bench'), {});

/** The path of an input, which is generated on first use. */
export function input(name: string, write: (path: string) => Uint8Array | void) {
  const path = join(INPUTS, name);
  if (!existsSync(path)) {
    const content = write(`${path}.part`);
    if (content) writeFileSync(`${path}.part`, content);
    renameSync(`${path}.part`, path);
  }
  return path;
}

export const numbered = <T>(count: number, make: (name: string) => T) =>
  Array.from({ length: count }, (_, index) => make(`item_${index}`));

/** Without bitcode, since it measures the metadata. */
export const functions = (count: number) =>
  slib({ metadata: { public_functions: numbered(count, (name) => sushiFunction(name)) }, code: zeros(0) });

export const smallSlib = () =>
  input('small.slib', () =>
    slib({
      metadata: { public_functions: numbered(12, sushiFunction) },
      code: bitcode({ defines: numbered(140, String) }),
    }),
  );

export const hugeSlib = () =>
  input('huge.slib', (path) => {
    writeFileSync(path, slib({ codeLength: GIB - slib({ code: zeros(0) }).length }));
    truncateSync(path, GIB);
  });

export const manyFunctions = () => input('functions.slib', () => functions(50_000));

export const manyMembers = () =>
  input('members.rlib', () =>
    ar(numbered(100_000, (name) => ({ name: `${name}.o`, data: OBJECT, symbols: [name] }))),
  );
const OBJECT = elf();

export const hugeMember = () =>
  input('member.rlib', (path) => {
    writeFileSync(path, bytes('!<arch>\n', arHeader('huge.bin/', GIB)));
    const block = noise(1 << 24);
    for (let written = 0; written < GIB; written += block.length) appendFileSync(path, block);
  });

/** Pieces of a small stock with fresh bytes between, which compresses about fourfold, as object code does. */
function codeLike(size: number, seed: number) {
  const [stock, dice, result] = [noise(8192), noise(size, seed), Buffer.alloc(size)];
  for (let at = 0; at < size - 4;) {
    const from = (dice[at] * dice[at + 1]) >> 3;
    at += stock.copy(result, at, from, from + 4 + (dice[at + 2] & 31));
    if (at < size) result[at] = dice[at++];
  }
  return result;
}

export const COMPRESSORS = { gz: 'gzip', xz: 'xz -T1', lzma: 'xz --format=lzma', zst: 'zstd' };

export function compressed(suffix: keyof typeof COMPRESSORS) {
  const objects = () =>
    Array.from({ length: 50 }, (_, seed) => ({ name: `unit${seed}.o`, data: codeLike(1_000_000, seed + 2) }));
  const plain = input('big.rlib', () => ar([{ name: 'lib.rmeta', data: rustcMetadata() }, ...objects()]));
  return input(
    `big.rlib.${suffix}`,
    (path) => void execSync(`${COMPRESSORS[suffix]} -c "${plain}" > "${path}"`),
  );
}

/** 500 MB once decompressed, which is just within the limit. */
export function hugeCompressed(suffix: 'gz' | 'zst' | 'xz') {
  const plain = input('huge.rlib', (path) => {
    writeFileSync(path, '!<arch>\n');
    const stock = Array.from({ length: 50 }, (_, seed) => codeLike(1_000_000, seed + 2));
    for (let unit = 0; unit < 500; unit++)
      appendFileSync(path, Buffer.concat([arHeader(`unit${unit}.o/`, 1_000_000), stock[unit % 50]]));
  });
  return input(
    `huge.rlib.${suffix}`,
    (path) => void execSync(`${COMPRESSORS[suffix]} -1 -c "${plain}" > "${path}"`),
  );
}
