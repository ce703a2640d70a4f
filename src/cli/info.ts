// `libscope info`: prints a library's interface. A module whose compiler has a report of its own is printed in that
// form, and any other file as its listing, which opens with how it was built.
import { visible } from '../core/base/text';
import { declarationsOf } from '../core/debug/declarations';
import { contentsAs } from '../core/model/contents';
import { buildRows } from '../core/views/build';
import { listingLines, listSections } from '../core/views/listing';
import { decoder, registry } from '../formats';
import { printDiagnostics, showLibrary, type Subcommand } from './command';

export const info: Subcommand = {
  usage: 'FILE',
  summary: "Print the library's interface",
  operands: { min: 1, max: 1 },
  run: (invocation) =>
    showLibrary(invocation, async (library) => {
      const { operands, out, err, task } = invocation;
      const report = contentsAs(library, 'module with members')?.report;
      if (report) {
        for (const line of report()) out.write(`${visible(line)}\n`);
      } else {
        const build = await buildRows(library, decoder, task);
        const declarations = await declarationsOf(library, decoder, task);
        const sections = await listSections(library, registry, task, { build, declarations });
        for (const { text } of listingLines(sections)) out.write(`${text}\n`);
        out.flush();
        printDiagnostics(err, operands[0]!, declarations.notes.diagnostics.toArray());
      }
    }),
};
