// Decodes each variant of COFF file: reads its header, and hands the rest to the reader for that variant.
import { HEAD_BYTES } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import type { BuildFact } from '../../core/model/build';
import { faults } from './faults';
import {
  BIGOBJ_HEADER_SIZE,
  FILE_HEADER_SIZE,
  FILE_HEADING,
  IMAGE_FILE_DLL,
  readAnonymousHeader,
  readBigObjHeader,
  readFileHeader,
  variantOf,
  type CoffHeader,
  type CoffVariant,
} from './headers';
import { readImageHeaders } from './image';
import { decodeImport } from './import';
import { coffArchitecture, readTimeStamp, timeStampTrace } from './machines';
import { decodeCoffObject } from './object';

const ANONYMOUS_HEADER_SIZE = 32;
/** Where `TimeDateStamp` is in a plain object's header, and in all those that start with a signature. */
const TIME_STAMP_OFFSET = 4;
const ANONYMOUS_TIME_STAMP_OFFSET = 8;
const SIZE_OF_DATA_FIELD = { offset: 28, size: 4 };
const WHOLE_PROGRAM_FACT: BuildFact = {
  key: 'lto',
  value: 'msvc',
  text: 'MSVC (/GL)',
  evidence: { offset: 12, size: 16 },
  reason:
    "The header's class marks an object from /GL, which only the linker of the same Visual C++ can read.",
};

export async function decode(file: InputFile): Promise<void> {
  const variant = variantOf(file.source.read(0, HEAD_BYTES))!;
  if (variant !== 'image')
    file.buildTraces = () => {
      const offset = variant === 'object' ? TIME_STAMP_OFFSET : ANONYMOUS_TIME_STAMP_OFFSET;
      return file.available(offset, 4) < 4 ? [] : [timeStampTrace(readTimeStamp(file.cursor(offset)))];
    };
  if (variant === 'import') return decodeImport(file);
  if (variant === 'whole-program object' || variant === 'anonymous object')
    return decodeAnonymous(file, variant);
  const header = readHeaders(file, variant);
  if (!header) return;
  const isImage = variant === 'image';
  const imageType = header.Characteristics & IMAGE_FILE_DLL ? 'DLL' : 'executable';
  file.property('type', 'Type', isImage ? imageType : 'object');
  await decodeCoffObject(file, header, isImage);
}

function readHeaders(file: InputFile, variant: CoffVariant): CoffHeader | undefined {
  if (variant === 'image') return readImageHeaders(file);
  return variant === 'big object'
    ? file.structure(FILE_HEADING, 0, BIGOBJ_HEADER_SIZE, faults.cut, readBigObjHeader)
    : file.structure(FILE_HEADING, 0, FILE_HEADER_SIZE, faults.cut, readFileHeader);
}

/** Only the header of an anonymous object can be read. The rest is shown as one block. */
function decodeAnonymous(file: InputFile, variant: CoffVariant): void {
  const heading = { ...FILE_HEADING, about: 'The target, and what sort of object this is.' };
  const header = file.structure(heading, 0, ANONYMOUS_HEADER_SIZE, faults.cut, readAnonymousHeader);
  if (!header) return;
  file.architectureProperties(coffArchitecture(header.Machine));
  const about =
    variant === 'whole-program object'
      ? "Compiled with /GL, so it holds MSVC's private intermediate code. Build it without /GL to see its symbols."
      : 'Its layout is private to the compiler that wrote it.';
  file.property('noSymbols', 'No symbols', about);
  if (variant === 'whole-program object') file.buildFacts = () => Promise.resolve([WHOLE_PROGRAM_FACT]);
  file.expectBytes(
    faults.dataCut,
    'The intermediate code',
    ANONYMOUS_HEADER_SIZE,
    header.SizeOfData,
    SIZE_OF_DATA_FIELD,
  );
  file.addNode({
    label: 'Intermediate code',
    about,
    region: 'content',
    offset: ANONYMOUS_HEADER_SIZE,
    size: file.size - ANONYMOUS_HEADER_SIZE,
  });
}
