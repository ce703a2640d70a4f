import { HEAD_BYTES } from '../../core/decode/identity';
import { InputFile } from '../../core/decode/input-file';
import { faults } from './faults';
import {
  BIG_HEADER_SIZE,
  DLL_FLAG,
  FILE_HEADER_SIZE,
  FILE_HEADING,
  readAnonymousHeader,
  readBigHeader,
  readFileHeader,
  variantOf,
  type CoffHeader,
  type Variant,
} from './headers';
import { readImageHeaders } from './image';
import { decodeImport } from './import';
import { coffArchitecture } from './machines';
import { decodeCoffObject } from './object';

const ANONYMOUS_HEADER_SIZE = 32;

export async function decode(file: InputFile): Promise<void> {
  const variant = variantOf(file.source.read(0, HEAD_BYTES))!;
  if (variant === 'import') return decodeImport(file);
  if (variant === 'whole-program object' || variant === 'anonymous object')
    return decodeAnonymous(file, variant === 'whole-program object');
  const header = readHeaders(file, variant);
  if (!header) return;
  const isImage = variant === 'image';
  file.property('type', 'Type', isImage ? (header.flags & DLL_FLAG ? 'DLL' : 'executable') : 'object');
  await decodeCoffObject(file, header, isImage);
}

function readHeaders(file: InputFile, variant: Variant): CoffHeader | undefined {
  if (variant === 'image') return readImageHeaders(file);
  return variant === 'big object'
    ? file.structure(FILE_HEADING, 0, BIG_HEADER_SIZE, faults.cut, readBigHeader)
    : file.structure(FILE_HEADING, 0, FILE_HEADER_SIZE, faults.cut, readFileHeader);
}

function decodeAnonymous(file: InputFile, isWholeProgram: boolean): void {
  const heading = { ...FILE_HEADING, about: 'The target, and what sort of object this is.' };
  const header = file.structure(heading, 0, ANONYMOUS_HEADER_SIZE, faults.cut, readAnonymousHeader);
  if (!header) return;
  file.architectureProperties(coffArchitecture(header.machine));
  const about = isWholeProgram
    ? "Compiled with /GL, so it holds MSVC's private intermediate code. Build it without /GL to see its symbols."
    : 'Its layout is private to the compiler that wrote it.';
  file.property('noSymbols', 'No symbols', about);
  file.expectBytes(faults.dataCut, 'The intermediate code', ANONYMOUS_HEADER_SIZE, header.dataSize, {
    offset: 28,
    size: 4,
  });
  file.addNode({
    label: 'Intermediate code',
    about,
    region: 'content',
    offset: ANONYMOUS_HEADER_SIZE,
    size: file.size - ANONYMOUS_HEADER_SIZE,
  });
}
