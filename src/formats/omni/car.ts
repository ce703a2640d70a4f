// Reads a core archive (.car): the headers of all members, an empty header, and then the data. Numbers are hexadecimal.
import { counted, hex, quote } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import type { InputFile } from '../../core/decode/input-file';
import { emptyArchive } from '../../core/model/contents';
import { memberLabel, type Member } from '../../core/model/member';
import { contiguousNodes, type Node } from '../../core/model/node';
import { faults } from './faults';
import { modificationTime } from './items';
import { OmniHeader, readLines, type LineDialect } from './lines';
import { itemTraces } from './traces';

export const CAR_NAME_KEYS = ['file-name', 'metadata-name', 'external-file-name'];

export async function decodeCoreArchive(file: InputFile, dialect: LineDialect): Promise<void> {
  // Members are added to the archive only at the end, since their offsets may need correcting.
  const members: Member[] = [];
  const headers: ByteRange[] = [];
  // The positions of the members that have bytes in the data area.
  const stored: number[] = [];
  let end = 0;
  let hasEmptyHeader = false;
  await file.task.repeat(() => {
    if (!file.withinEntryLimit(headers.length + 1, 'members', end)) return false;
    const header = OmniHeader.read(file, end, dialect);
    if (!header) return false;
    headers.push({ offset: end, size: header.end - end });
    end = header.end;
    hasEmptyHeader = header.end - header.offset === 1;
    if (hasEmptyHeader) return false;
    const member = memberOf(file, header);
    if (member.size) stored.push(members.length);
    members.push(member);
    return true;
  });

  // The core-archive tool leaves the headers of empty files out of its offsets, which makes every start too small.
  const firstStart = stored.reduce((least, position) => Math.min(least, members[position]!.offset), Infinity);
  const shift = hasEmptyHeader ? Math.max(0, end - firstStart) : 0;
  if (shift > 0) {
    const message = `The data should start at ${hex(end)}, but a header says ${hex(firstStart)}. Every start is taken to be ${counted(shift, 'byte')} later.`;
    file.report(faults.shiftedStarts, 0, end, message);
  }
  await file.task.each(stored.length, (index) => {
    const position = stored[index]!;
    const member = members[position]!;
    member.offset += shift;
    const { name, offset, size } = member;
    if (offset + size! > file.size)
      file.expectBytes(faults.dataCut, `Member ${quote(name)}`, offset, size!, headers[position]!);
  });

  const archive = file.holds(emptyArchive());
  await file.task.each(members.length, (index) => archive.members.add(members[index]!));
  file.buildTraces = (member) =>
    member === undefined ? [] : itemTraces(file, headers[member]!.offset, dialect);

  function headerNode(index: number): Node {
    const { offset, size } = headers[index]!;
    const member = members[index];
    if (!member)
      return {
        label: 'End of headers',
        about: 'The empty header after which the data begins.',
        offset,
        size,
      };
    const heading = {
      label: memberLabel(member),
      about: 'Describes one member.',
      link: member.size ? member.offset : undefined,
    };
    return file.node(heading, offset, size, (cursor) => readLines(cursor, dialect));
  }
  file.addNode({
    label: 'Headers',
    about: 'A header for each member.',
    region: 'directory',
    offset: 0,
    size: end,
    meaning: counted(members.length, 'member'),
    children: () => contiguousNodes(headers.length, headerNode),
  });
  file.addNodes(stored.length, (index) => {
    const member = members[stored[index]!]!;
    const { offset, size } = member;
    return {
      label: memberLabel(member),
      about: 'The bytes of one member.',
      region: 'members',
      offset,
      size: size!,
      member: stored[index],
    };
  });
}

function memberOf(file: InputFile, header: OmniHeader): Member {
  const name = header.name(CAR_NAME_KEYS);
  const time = modificationTime(header, 16);
  const size = header.number('size', 16);
  // An empty member needs no start.
  const start = size ? header.number('start', 16) : header.offset;
  if (size === undefined || start === undefined) {
    const message = `Expected a ${size === undefined ? 'size' : 'start'} line in the header at ${hex(header.offset)}, found none.`;
    file.report(faults.invalid, header.offset, header.end - header.offset, message);
  }
  if (header.lines.has('external-file-name'))
    return { name, time, absent: 'it is kept outside the archive', offset: header.offset, size: null };
  if (size === undefined || start === undefined || Number.isNaN(size) || Number.isNaN(start))
    return { name, time, absent: 'its size or start cannot be read', offset: header.offset, size: null };
  return { name, time, absent: undefined, offset: start, size };
}
