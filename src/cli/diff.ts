import { changesBetween } from '../core/analysis/compare';
import { comparableSections } from '../core/views/listing';
import { decoder } from '../formats';
import { loadHash } from '../node/hash';
import { EXIT, printDiagnostics, withLibrary, type Command } from './command';

export const diff: Command = {
  usage: 'OLD NEW',
  summary: 'Print the properties, members and declarations that differ, and what grew and shrank',
  operands: { min: 2, max: 2 },
  async run({ operands, out, err, task }) {
    const createHash = await loadHash();
    const [oldPath, newPath] = operands as [string, string];
    return withLibrary(oldPath, task, (old) =>
      withLibrary(newPath, task, async (current) => {
        const worst = Math.max(
          printDiagnostics(err, oldPath, old.diagnostics),
          printDiagnostics(err, newPath, current.diagnostics),
        );
        if (worst > EXIT.faulty) return worst;
        const changes = changesBetween(
          await comparableSections(old, decoder, createHash, task),
          await comparableSections(current, decoder, createHash, task),
        );
        for (const { noun, name, before, after } of changes) {
          out.write(`${before && after ? 'changed' : before ? 'removed' : 'added'} ${noun} ${name}\n`);
          for (const line of before?.lines ?? []) out.write(`  - ${line}\n`);
          for (const line of after?.lines ?? []) out.write(`  + ${line}\n`);
        }
        if (changes.length === 0) return worst;
        const { growthLines } = await import('../core/views/growth');
        for (const line of await growthLines(old, current, decoder, task)) out.write(`${line}\n`);
        return EXIT.faulty;
      }),
    );
  },
};
