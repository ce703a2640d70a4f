import { latin1 } from '../bytes/encodings';
import { blocks, slice, type ByteSource } from '../bytes/source';

const SCANNED_BYTES = 4 << 20;
/** Below this many line feeds, a binary file may lack carriage returns by chance. */
const TELLING_LINE_FEEDS = 64;

/** Names what happened to a damaged file, where its bytes give that away. */
export function likelyCause(source: ByteSource): string | undefined {
  if (source.size === 0) return 'The file is empty: the build or download that wrote it probably failed.';
  const head = latin1(source.read(0, 256));
  if (/^version https:\/\/(git-lfs|hawser)\./.test(head)) {
    return 'This is a Git LFS pointer in place of the library: run "git lfs pull".';
  }
  if (/^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html|head|body)\b/i.test(head)) {
    return 'This is an HTML page, probably an error page that a download saved in place of the library.';
  }
  return convertedLineEndings(source, head);
}

function convertedLineEndings(source: ByteSource, head: string): string | undefined {
  const advice = 'its line endings were probably converted. Fetch it again as a binary file.';
  if (/^!<\w+>\r\n/.test(head)) return `Its first line ends in CR LF, so ${advice}`;
  let [lineFeeds, returns, pairs, nuls, twelves, previous] = [0, 0, 0, 0, 0, 0];
  for (const block of blocks(slice(source, 0, SCANNED_BYTES))) {
    for (let index = 0; index < block.length; index++) {
      const byte = block[index]!;
      if (byte === 0x0a) {
        lineFeeds++;
        if (previous === 0x0d) pairs++;
      } else if (byte === 0x0d) returns++;
      else if (byte === 0x0c || byte === 0x0e) twelves++;
      else if (byte === 0) nuls++;
      previous = byte;
    }
  }
  if (nuls > 0 && lineFeeds >= 4 && pairs === lineFeeds)
    return `Every 0A byte follows a 0D byte, so ${advice}`;
  // The neighbouring byte values show that this is binary data, in which 0D would be as common as they are.
  if (returns === 0 && lineFeeds >= TELLING_LINE_FEEDS && twelves >= TELLING_LINE_FEEDS) {
    return `It has no 0D byte at all, so ${advice}`;
  }
  return undefined;
}
