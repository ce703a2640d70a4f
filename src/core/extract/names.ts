import type { Task } from '../base/task';
import { replaceInvisible } from '../base/text';

const SEGMENT_BYTES = 120;
/** Leaves room for the target folder within the 260 characters of a Windows path. */
const PATH_LENGTH = 180;
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;
const encoder = new TextEncoder();

function splitExtension(name: string): [stem: string, extension: string] {
  const dot = name.lastIndexOf('.');
  return dot > 0 && name.length - dot <= 12 ? [name.slice(0, dot), name.slice(dot)] : [name, ''];
}

function portableSegment(segment: string): string {
  let name = replaceInvisible(segment, () => '_').replace(/[<>:"|?*\p{Cs}\p{Cn}\p{Cf}]/gu, '_');
  if (name.length * 3 > SEGMENT_BYTES) {
    const [stem, extension] = splitExtension(name);
    const room = new Uint8Array(SEGMENT_BYTES - encoder.encode(extension).length);
    name = stem.slice(0, encoder.encodeInto(stem, room).read) + extension;
  }
  // Windows drops a final dot or space. A planted .git folder would run code at the next git command.
  name = name.replace(/[. ]$/, '_').replace(/^\.(?=git$)/i, '_');
  return DEVICE.test(name) ? `_${name}` : name;
}

/** A stored name as path segments that are legal everywhere and cannot leave the folder. */
export function portablePath(name: string): string[] {
  const segments = name
    .split(/[/\\]/)
    .filter((segment) => segment !== '' && segment !== '.' && segment !== '..');
  const path: string[] = [];
  let length = 0;
  for (const segment of segments.reverse()) {
    const portable = portableSegment(segment);
    length += portable.length + 1;
    if (length > PATH_LENGTH) break;
    path.unshift(portable);
  }
  return path.length > 0 ? path : ['unnamed'];
}

/** Names that any common file system would take for the same give the same key. */
function collisionKey(name: string): string {
  return /^[ -~]*$/.test(name)
    ? name.toLowerCase()
    : name.normalize('NFKD').toLowerCase().toUpperCase().toLowerCase().normalize('NFKD');
}

class Folder {
  /** For each name in use, the number to try for its next double. */
  private readonly taken = new Map<string, number>();
  private readonly folders = new Map<string, Folder>();

  constructor(readonly path: string[]) {}

  isFree(name: string): boolean {
    return !this.taken.has(collisionKey(name));
  }

  claim(wanted: string): string[] {
    const key = collisionKey(wanted);
    let name = wanted;
    let number = this.taken.get(key);
    if (number !== undefined) {
      const [stem, extension] = splitExtension(wanted);
      do name = `${stem} (${number++})${extension}`;
      while (!this.isFree(name));
      this.taken.set(key, number);
    }
    this.taken.set(collisionKey(name), 2);
    return [...this.path, name];
  }

  folder(name: string): Folder {
    const key = collisionKey(name);
    const folder = this.folders.get(key) ?? new Folder(this.claim(name));
    this.folders.set(key, folder);
    return folder;
  }
}

/** Gives every name a portable path of its own. Names that need no change get first pick. */
export async function planNames(names: readonly string[], task: Task): Promise<string[][]> {
  const root = new Folder([]);
  const planned = new Array<string[]>(names.length);
  for (const onlyUnchanged of [true, false]) {
    await task.each(names.length, (index) => {
      if (planned[index]) return;
      const path = portablePath(names[index]!);
      if (onlyUnchanged && path.join('/') !== names[index]) return;
      const name = path.pop()!;
      const folder = path.reduce((parent, segment) => parent.folder(segment), root);
      if (!onlyUnchanged || folder.isFree(name)) planned[index] = folder.claim(name);
    });
  }
  return planned;
}
