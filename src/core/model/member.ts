import { counted, grouped } from '../base/text';
import { available, slice, type ByteSource } from '../bytes/source';
import type { Library, Member } from './library';

/** The bytes that the library holds of a member: fewer than its size if it is cut short. */
export function memberSource(library: Library, member: Member): ByteSource {
  return slice(library.source, member.offset, member.absent ? 0 : (member.size ?? 0));
}

/** Why a member's bytes cannot be taken for the whole member, if they cannot. */
export function memberDefect(library: Library, member: Member): string | undefined {
  if (member.absent) return member.absent;
  const size = member.size ?? 0;
  const stored = available(library.source.size, member.offset, size);
  if (stored < size) return `it is cut short (${grouped(stored)} of ${counted(size, 'byte')})`;
  if (size > 0 && member.offset + size > library.trustedSize) {
    return 'it comes from an unfinished compressed stream, so its bytes are unverified';
  }
  return undefined;
}

export function memberLabel(member: Member): string {
  return member.name || '(unnamed)';
}

/** The name of a member's content once it is decompressed. */
export function decompressedName(name: string): string {
  return name.replace(/(?<=.)\.(gz|xz|lzma|zstd?)$/i, '');
}
