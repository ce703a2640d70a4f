import type { Compression } from '../../core/decode/compression';
import { gzip } from './gzip';
import { lzma } from './lzma';
import { xz } from './xz';
import { zstd } from './zstd';

/** lzma comes last, since it has no magic. */
export const compressions: readonly Compression[] = [gzip, xz, zstd, lzma];
