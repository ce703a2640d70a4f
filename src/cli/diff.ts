import { changesBetween } from '../core/analysis/compare';
import { comparableSections, type ListingSection } from '../core/views/listing';
import { decoder } from '../formats';
import { loadHash } from '../node/hash';
import { EXIT, printDiagnostics, withLibrary, type Command } from './command';

export const diff: Command = {
  usage: 'OLD NEW',
  summary: 'Print the properties, members and declarations that differ',
  operands: { min: 2, max: 2 },
  async run({ operands, out, err, task }) {
    const createHash = await loadHash();
    const sides: ListingSection[][] = [];
    let worst: number = EXIT.fine;
    for (const path of operands) {
      await withLibrary(path, task, async (library) => {
        worst = Math.max(worst, printDiagnostics(err, path, library.diagnostics));
        sides.push(await comparableSections(library, decoder, createHash, task));
      });
    }
    if (worst > EXIT.faulty) return worst;
    const changes = changesBetween(sides[0]!, sides[1]!);
    for (const { noun, name, before, after } of changes) {
      out.write(`${before && after ? 'changed' : before ? 'removed' : 'added'} ${noun} ${name}\n`);
      for (const line of before?.lines ?? []) out.write(`  - ${line}\n`);
      for (const line of after?.lines ?? []) out.write(`  + ${line}\n`);
    }
    return changes.length > 0 ? EXIT.faulty : worst;
  },
};
