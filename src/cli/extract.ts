import { counted, visible } from '../core/base/text';
import { extract as extractMembers, outcomeNote, type Outcome } from '../core/extract/extract';
import { decoder } from '../formats';
import { EXIT, printDiagnostics, UsageError, withLibrary, type Command } from './command';

export const extract: Command = {
  usage: 'FILE [MEMBER...] --to DIR [--force] [--decompress] [--partial]',
  summary: 'Write members, all by default, into a folder',
  operands: { min: 1, max: Infinity },
  writesFiles: true,
  options: {
    to: { type: 'string', help: 'the folder, which is created if need be' },
    force: { type: 'boolean', help: 'replace existing files' },
    decompress: { type: 'boolean', help: 'write compressed members decompressed' },
    partial: { type: 'boolean', help: 'write what there is of a cut member as NAME.partial' },
  },
  run({ operands: [path, ...names], options, out, err, task }) {
    const folder = options.to;
    if (typeof folder !== 'string' || folder === '') throw new UsageError('extract needs --to DIR');
    return withLibrary(path!, task, async (library) => {
      let status = printDiagnostics(err, path!, library.diagnostics);
      if (status === EXIT.unusable) return status;
      const wanted = new Set(names);
      const missing = new Set(names);
      // A name may be given as `list` prints it.
      const members = [...library.members].filter(
        ({ name }) => names.length === 0 || wanted.has(name) || wanted.has(visible(name)),
      );
      for (const { name } of names.length > 0 ? members : [])
        for (const spelling of [name, visible(name)]) missing.delete(spelling);
      for (const name of missing)
        out.write(`skipped "${visible(name)}": the library has no member of that name\n`);
      if (missing.size > 0) status = EXIT.faulty;

      const { LocalFolder } = await import('../node/local-folder');
      let written = 0;
      function onOutcome(outcome: Outcome): void {
        const note = outcomeNote(outcome);
        if (note) out.write(`${note}\n`);
        if (outcome.problem === undefined) written++;
        // An item that is meant to have no data is no failure.
        else if (outcome.member.size !== null || names.length > 0) status = EXIT.faulty;
      }
      await extractMembers(
        decoder,
        members.map((member) => ({ library, member })),
        new LocalFolder(folder, true),
        {
          decompress: options.decompress === true,
          partial: options.partial === true,
          mayReplace: () => Promise.resolve(options.force === true),
          onOutcome,
        },
        task,
      );
      out.write(`Extracted ${written} of ${counted(members.length, 'member')} to ${visible(folder)}\n`);
      return status;
    });
  },
};
