// Sorts the lines of an item's header by what they tell: the circumstances of the build, or what the item is.
import type { InputFile } from '../../core/decode/input-file';
import { TIME_STAMPS, type BuildTrace } from '../../core/model/build-trace';
import { readLines, type LineDialect } from './lines';

/** These only name, place and check the item's data, which a comparison reads itself. */
const STRUCTURAL_KEYS = /^(file-?name|file|size|start|data-length|data-hash.*|x-.*)$/;
const TRACE_KEYS = [
  { keys: /^posix-modification-time/, subject: TIME_STAMPS },
  { keys: /^posix-(owner|group)-/, subject: 'owners' },
  { keys: /^posix-file-mode$/, subject: 'permissions' },
];
const REMEDY = 'Leave the posix- keys out of the headers, or give them fixed values.';

/** The header at `offset` was read whole when the file was decoded. */
export function itemTraces(file: InputFile, offset: number, dialect: LineDialect): BuildTrace[] {
  return readLines(file.cursor(offset), dialect).flatMap(({ key, value = '' }): BuildTrace[] => {
    if (STRUCTURAL_KEYS.test(key)) return [];
    const subject = TRACE_KEYS.find(({ keys }) => keys.test(key))?.subject;
    return [subject ? { subject, value, remedy: REMEDY } : { subject: key, value, affectsUse: true }];
  });
}
