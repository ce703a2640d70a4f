// `libscope check`: validates files with all their members, and searches folders for libraries to validate.
import { readdirSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import { counted, visible } from '../core/base/text';
import { checkDeeply } from '../core/check';
import { HEAD_BYTES } from '../core/decode/identity';
import { MemberWalk } from '../core/decode/member-walk';
import { tallyText, unreadableFile, type Diagnostic } from '../core/model/diagnostic';
import { decoder, registry } from '../formats';
import { systemErrorReason } from '../node/errors';
import { readHead } from '../node/file-source';
import { EXIT, printDiagnostics, statusOf, withLibrary, type Subcommand } from './command';
import { json } from './output';

function isFolder(path: string | Buffer): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/**
 * Yields the libraries below a folder. Links to folders are not followed, so the search cannot loop.
 * Paths are bytes, because trees that come from RISC OS have names that are not UTF-8.
 */
function* librariesIn(
  folder: Buffer,
  onUnreadable: (path: Buffer, reason: string) => void,
): Generator<Buffer> {
  let entries;
  try {
    entries = readdirSync(folder, { withFileTypes: true, encoding: 'buffer' });
  } catch (failure) {
    onUnreadable(folder, `The folder cannot be read: ${systemErrorReason(failure)}.`);
    return;
  }
  entries.sort((a, b) => Buffer.compare(a.name, b.name));
  const separator = Buffer.from(folder.toString().endsWith(sep) ? '' : sep);
  for (const entry of entries) {
    const path = Buffer.concat([folder, separator, entry.name]);
    const name = entry.name.toString();
    if (entry.isDirectory()) {
      if (name !== '.git') yield* librariesIn(path, onUnreadable);
    } else if (entry.isFile() || (entry.isSymbolicLink() && !isFolder(path))) {
      const role = registry.roleOf(name, readHead(path, HEAD_BYTES));
      if (role === 'library' || role === 'checked object') yield path;
    }
  }
}

function summaryOf(files: number, diagnostics: Diagnostic[]): string {
  if (files > 0) return `Checked ${counted(files, 'file')}: ${tallyText(diagnostics)}.`;
  if (diagnostics.length > 0) return `Checked nothing: ${tallyText(diagnostics)}.`;
  return 'Checked nothing: found no library. To check an object or a program, name the file itself.';
}

export const check: Subcommand = {
  usage: 'PATH... [--json]',
  summary: 'Validate files and their members; folders are searched by content',
  operands: { min: 1, max: Infinity },
  options: { json: { type: 'boolean', help: 'print one JSON object a line for each diagnostic' } },
  async run({ operands, options, out, err, task }) {
    const found: Diagnostic[] = [];
    let worst: number = EXIT.fine;
    let files = 0;
    const print = (path: string | Buffer, diagnostics: Diagnostic[]): void => {
      const file = path.toString();
      if (options.json) for (const diagnostic of diagnostics) out.write(`${json({ file, ...diagnostic })}\n`);
      else printDiagnostics(out, file, diagnostics);
      worst = Math.max(worst, statusOf(diagnostics));
      found.push(...diagnostics);
    };
    for (const operand of operands) {
      const paths = isFolder(operand)
        ? librariesIn(Buffer.from(operand), (path, reason) => print(path, [unreadableFile(reason)]))
        : [operand];
      for (const path of paths) {
        await withLibrary(path, task, async (library) => {
          if (library.contents.kind === 'text')
            (options.json ? err : out).write(
              `${visible(`${path.toString()}: not a library, but: ${library.title}.`)}\n`,
            );
          print(path, await checkDeeply(library, new MemberWalk(library, decoder, task)));
        });
        files++;
      }
    }
    out.flush();
    err.write(`${summaryOf(files, found)}\n`);
    return worst;
  },
};
