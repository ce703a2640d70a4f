// The fields of an archive's headers that tell when and by whom it was built.
import { utcTime } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import type { InputFile } from '../../core/decode/input-file';
import { TIME_STAMPS, type BuildTrace } from '../../core/model/build-trace';
import type { Archive } from './archive';
import { AR_HDR, AR_HDR_SIZE, ArHeader, type ArHeaderField } from './header';

const DETERMINISTIC_MODE = 'Make the archive with the modifier D, as in "ar rcsD" and "ranlib -D".';
const TIME_REMEDY = `${DETERMINISTIC_MODE} Apple's tools take ZERO_AR_DATE=1, and lib.exe takes /Brepro.`;

/** Without a member, these are the traces of the first table, which is the symbol index if there is one. */
export function archiveTraces(file: InputFile, archive: Archive, member: number | undefined): BuildTrace[] {
  const offset = member === undefined ? archive.tables[0]?.headerOffset : archive.memberHeaders[member];
  if (offset === undefined) return [];
  const header = file.source.read(offset, AR_HDR_SIZE);
  const text = (field: ArHeaderField): string =>
    latin1(header, field.offset, field.offset + field.size).trim() || '0';
  const { time } = new ArHeader().parse(header, 0);
  return [
    { subject: TIME_STAMPS, value: time === undefined ? 'none' : utcTime(time), remedy: TIME_REMEDY },
    { subject: 'owners', value: `${text(AR_HDR.ar_uid)}/${text(AR_HDR.ar_gid)}`, remedy: DETERMINISTIC_MODE },
    { subject: 'permissions', value: text(AR_HDR.ar_mode), remedy: DETERMINISTIC_MODE },
  ];
}
