// Reads three containers whose headers are lines of keys and values. The OMNI library (.ocl) follows
// documentation/library-format.md of github.com/jasonaaronwilson/omni-c. The Omni archive (.oar) and the core archive
// (.car) follow the README of github.com/jasonaaronwilson/omni-archive. This file tells them apart and reads the
// library's own header. `lines.ts` reads a header, `items.ts` the body of the first two, and `car.ts` the third.
// `namesakes.ts` recognises other programs' files with the same extensions.
import { hex, hexBytes, quote } from '../../core/base/text';
import { hasSignature, latin1 } from '../../core/bytes/encodings';
import type { Format } from '../../core/decode/format';
import { HEAD_BYTES, type FormatIdentity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import type { PackedMembers } from '../../core/model/packed-members';
import { CAR_NAME_KEYS, decodeCoreArchive } from './car';
import { faults } from './faults';
import { EQUALS_DIALECT, readItems, type ItemKeys } from './items';
import { OmniHeader, readLines, type OmniLine } from './lines';
import { archiveNamesake, libraryNamesake } from './namesakes';

const MAGIC = 'OMNI=';
const libraryIdentity: FormatIdentity = { id: 'omni', title: 'OMNI library', role: 'library' };
const archiveIdentity: FormatIdentity = { id: 'oar', title: 'Omni archive', role: 'library' };
const coreArchiveIdentity: FormatIdentity = { id: 'car', title: 'Core archive', role: 'library' };

const LIBRARY_KEYS: ItemKeys = { names: ['file-name'], length: 'data-length', isEmptyWithoutLength: false };
const ARCHIVE_KEYS: ItemKeys = { names: ['filename', 'file'], length: 'size', isEmptyWithoutLength: true };

/** Whether this is an early core archive, whose first lines are "file-name:" and "size:", each after a ULEB128 length. */
function hasLengthPrefix(head: Uint8Array): boolean {
  const prefixSize = head[0]! < 0x80 ? 1 : 2;
  const firstLength = (head[0]! & 0x7f) + (prefixSize === 2 ? head[1]! * 128 : 0);
  const secondText = prefixSize + firstLength + 1;
  return hasSignature(head, 'file-name:', prefixSize) && hasSignature(head, 'size:', secondText);
}

/** The whole lines that `head` has of the first header. */
function firstHeaderLines(head: Uint8Array): string[] {
  const text = latin1(head);
  const headerEnd = text.indexOf('\0\0');
  const header = headerEnd < 0 ? text : text.slice(0, headerEnd + 1);
  return header.split('\0').slice(0, -1);
}

/** The two archives have no magic, so they are known by the keys of their first header. */
function identify(head: Uint8Array): FormatIdentity | undefined {
  if (hasSignature(head, MAGIC) && head.subarray(0, 16).includes(0)) return libraryIdentity;
  if (hasLengthPrefix(head)) return coreArchiveIdentity;
  const startsWithKey = /^[a-z][\w-]*[=:]/.test(latin1(head, 0, Math.min(head.length, 48)));
  if (!startsWithKey) return undefined;
  const lines = firstHeaderLines(head);
  const hasKey = (keys: string[], separator: string): boolean =>
    lines.some((line) => keys.some((key) => line.startsWith(key + separator)));
  const hasMagicLine = /^x-[^=]*=magic$/.test(lines[0] ?? '');
  if (hasKey(['filename', 'file', 'size'], '=') || hasMagicLine) return archiveIdentity;
  return hasKey(['size'], ':') && hasKey(CAR_NAME_KEYS, ':') ? coreArchiveIdentity : undefined;
}

async function decodeLibrary(file: InputFile): Promise<void> {
  const header = file.expectMagic(faults.wrongMagic, MAGIC)
    ? OmniHeader.read(file, 0, EQUALS_DIALECT)
    : undefined;
  if (!header) return;
  const heading = {
    label: 'Header',
    about: 'The keys that describe the whole library.',
    region: 'header',
  } as const;
  file.addNode(file.node(heading, 0, header.end, (cursor) => readLines(cursor, EQUALS_DIALECT)));
  describeLibrary(file, header);
  const members = await readItems(file, header.end, LIBRARY_KEYS);
  const dependence = header.lines.get('platform-dependent');
  if (dependence?.value === '0') await reportCompiledItems(file, members, dependence);
}

/** Checks the library's own header, and makes a property of each line. */
function describeLibrary(file: InputFile, header: OmniHeader): void {
  const version = header.get('OMNI') ?? '';
  if (version !== '1')
    file.report(
      faults.version,
      0,
      header.lines.get('OMNI')!.size,
      `Expected version 1 at 0x0, found ${quote(version)}.`,
    );
  const length = header.lines.get('data-length');
  if (length)
    file.report(
      faults.misplacedLength,
      length.offset,
      length.size,
      `The file header cannot have data, but has a data-length at ${hex(length.offset)}.`,
    );

  const dependence = header.lines.get('platform-dependent');
  file.property('version', 'Version', /^\d{1,9}$/.test(version) ? Number(version) : version);
  file.property('platformDependent', 'Platform-dependent', dependence && dependence.value !== '0');
  const platforms = header.get('platforms');
  if (platforms !== undefined)
    file.properties.push({ key: 'platforms', label: 'Platforms', value: platforms, listsPlatforms: true });
  for (const { key, value } of header.lines.values()) {
    if (!['OMNI', 'platform-dependent', 'platforms', 'data-length'].includes(key))
      file.property(`header.${key}`, key, value);
  }
}

/** Reports compiled items at the line that calls the library platform-independent. */
async function reportCompiledItems(
  file: InputFile,
  members: PackedMembers,
  dependence: OmniLine,
): Promise<void> {
  await file.task.each(members.length, (index) => {
    const { name, offset, size } = members.at(index)!;
    const kind = size ? file.kindAt(offset, size) : undefined;
    if (!kind?.compiled) return;
    const message = `The header says platform-dependent=0, but ${quote(name)} at ${hex(offset)} is compiled code (${kind.title}).`;
    file.report(faults.platform, dependence.offset, dependence.size, message);
  });
}

async function decode(file: InputFile): Promise<void> {
  const head = file.source.read(0, HEAD_BYTES);
  if (file.identity.id === libraryIdentity.id) return decodeLibrary(file);
  if (file.identity.id === coreArchiveIdentity.id) {
    return decodeCoreArchive(file, { separator: ':', isLengthPrefixed: hasLengthPrefix(head) });
  }
  if (!/^[\w-]*(=|$)/.test(latin1(head))) {
    const message = `Expected a "key=value" line at 0x0, found ${hexBytes(head.subarray(0, 8))}.`;
    file.report(faults.wrongMagic, 0, 8, message);
    return;
  }
  await readItems(file, 0, ARCHIVE_KEYS);
}

export const omni: Format = {
  identify,
  hints: [
    { names: /\.ocl$/i, identity: libraryIdentity, wrongMagic: faults.wrongMagic, namesake: libraryNamesake },
    { names: /\.oar$/i, identity: archiveIdentity, wrongMagic: faults.wrongMagic, namesake: archiveNamesake },
  ],
  faults: Object.values(faults),
  decode,
};
