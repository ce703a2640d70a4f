import { error, warning } from '../../core/model/diagnostic';

export const alfFaults = {
  wrongMagic: error(
    'ALF3508',
    'Wrong magic',
    'The file does not start with the chunk file identifier C3CBC6C5 in either byte order.',
  ),
  version: error(
    'ALF3509',
    'Unsupported version',
    'The library version is neither 1 nor 2. It is read as version 1.',
  ),
  cut: error(
    'ALF3510',
    'Chunk table or directory cut short',
    'The file ends inside its chunk table, or inside a chunk that describes the library.',
  ),
  dataCut: error('ALF3511', 'Member cut short', "The file ends before the end of a member's chunk."),
  invalid: error(
    'ALF3512',
    'Invalid directory or index',
    'An entry has an impossible length or no name, the directory names a member that has no data chunk, or there is no directory.',
  ),
  chunkCount: warning(
    'ALF3600',
    'Wrong chunk count',
    'The count in the header differs from the number of slots in use. Readers go by the slots.',
  ),
  unaligned: warning(
    'ALF3601',
    'Unaligned chunk',
    "A chunk's offset is not a multiple of 4. GCCSDK's librarian does this after a member of odd size.",
  ),
  overlap: error(
    'ALF3602',
    'Overlapping chunks',
    'A chunk shares bytes with another or with the chunk table, so at least one of them is wrong.',
  ),
  entryLength: warning(
    'ALF3603',
    'Odd entry length',
    "An entry's length is not a multiple of 4, or is too small for the data that it declares.",
  ),
  danglingSymbol: warning(
    'ALF3604',
    'Symbol without a member',
    'The index assigns a symbol to a slot that holds no listed member.',
  ),
  unlisted: warning(
    'ALF3605',
    'Unlisted member',
    'A data chunk is in no directory entry, so no tool can reach it.',
  ),
  listedTwice: warning('ALF3606', 'Member listed twice', 'Two directory entries name the same data chunk.'),
  repeatedChunk: warning(
    'ALF3607',
    'Repeated chunk',
    'A chunk that should come once comes again. The first one counts.',
  ),
  staleIndex: warning(
    'ALF3608',
    'Index disagrees with the members',
    'The symbol index lacks a global symbol of a member, or lists one that the member does not define. Rebuild the index with the librarian.',
  ),
  trailing: warning('ALF3609', 'Trailing bytes', 'Bytes other than padding follow the last chunk.'),
};

export const aofFaults = {
  wrongMagic: error(
    'AOF3508',
    'Wrong magic',
    'The file is no chunk file, or its header is not that of a relocatable object.',
  ),
  version: error(
    'AOF3509',
    'Unsupported version',
    'The object version is none of 150, 200, 300, 310 and 311. It is read with their common layout.',
  ),
  cut: error(
    'AOF3510',
    'Header or table cut short',
    'The file ends inside its chunk table, header, symbols or strings.',
  ),
  dataCut: error(
    'AOF3511',
    'Areas cut short',
    'The file ends inside the chunk that holds the areas and their relocations.',
  ),
  invalid: error(
    'AOF3512',
    'Object contradicts itself',
    'A required chunk is missing, a count does not fit its chunk, or a name, entry point or relocation points at nothing.',
  ),
  areaSize: warning(
    'AOF3600',
    'Spare bytes after the areas',
    'The area chunk is larger than its areas and relocations add up to.',
  ),
  stringLength: warning(
    'AOF3601',
    'Wrong string table length',
    'The length word of the string table does not match its chunk.',
  ),
};
