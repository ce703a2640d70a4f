// `libscope inspect`: prints the model of each file as one line of JSON. The JSON is written piece by piece, because
// a million members do not fit in one string.
import type { CreateHash } from '../core/bytes/digest';
import { CrossCheck } from '../core/check';
import { memberDigest } from '../core/compare/member-digest';
import { MemberWalk } from '../core/decode/member-walk';
import { agreedFacts, buildProfileOf } from '../core/facts';
import { BuildTally, type BuildProfile } from '../core/facts/tally';
import { objectOf } from '../core/model/contents';
import { memberDefect, type Library } from '../core/model/library';
import { decoder } from '../formats';
import { loadHash } from '../node/hash';
import { EXIT, printDiagnostics, statusOf, withLibrary, type Subcommand } from './command';
import { SymbolWriter } from './inspect-symbols';
import { json, type OutputWriter } from './output';

interface Inspection {
  out: OutputWriter;
  walk: MemberWalk;
  symbols: SymbolWriter;
  recursive: boolean;
  createHash?: CreateHash;
}

/** The JSON of an object without its closing brace, so that more keys can follow. */
function unclosedJson(fields: object): string {
  return json(fields).slice(0, -1);
}

/** Writes one library's JSON object, and returns the exit status and its facts. Only the outermost library has a `file` name. */
async function writeLibrary(
  library: Library,
  inspection: Inspection,
  file?: string,
): Promise<{ status: number; build: BuildProfile }> {
  const { out, walk, recursive, createHash } = inspection;
  const { format, compression, members } = library;
  const properties = Object.fromEntries(library.properties.map(({ key, value }) => [key, value]));
  const crossCheck = new CrossCheck(library, walk);
  const tally = new BuildTally(library);
  let status: number = EXIT.fine;

  out.write(`${unclosedJson({ file, format, compression, properties })},"members":[`);
  for (let index = 0; index < members.length; index++) {
    const member = members.at(index)!;
    const { name, size, offset } = member;
    const time = member.time === undefined ? undefined : new Date(member.time).toISOString();
    const sha256 = createHash && (await memberDigest(library, member, createHash, walk));
    const incomplete = !member.absent && memberDefect(library, member) ? true : undefined;
    out.write((index > 0 ? ',' : '') + unclosedJson({ name, size, offset, time, sha256, incomplete }));
    if (recursive && !member.absent && !walk.refusal) {
      const inner = await walk.open(library, member);
      await crossCheck.add(index, inner);
      out.write(',"inner":');
      const written = await writeLibrary(inner, inspection);
      status = Math.max(status, written.status);
      if (!incomplete) tally.add(member, inner, written.build);
    }
    out.write('}');
  }

  // The facts have a walk of their own, so that they spend none of the budget for what the user asked for.
  const build = recursive
    ? await tally.finish(walk)
    : await buildProfileOf(library, new MemberWalk(library, decoder, walk.task));
  const hasBuild = build.facts.length > 0 || members.length > 0 || library.contents.kind === 'object';
  out.write(hasBuild ? `],"build":${json(agreedFacts(build))},"symbols":[` : '],"symbols":[');
  const info = await objectOf(library)?.debugInfo?.(walk.task);
  await inspection.symbols.write(library, info);

  const refusal = file !== undefined && walk.refusal ? [walk.refusal] : [];
  const diagnostics = [
    ...library.diagnostics,
    ...(info?.diagnostics.toArray() ?? []),
    ...refusal,
    ...(await crossCheck.diagnostics()),
  ];
  const notes = info?.notes.length ? `,"notes":${json(info.notes)}` : '';
  out.write(`]${notes},"diagnostics":${json(diagnostics)}}`);
  return { status: Math.max(status, statusOf(diagnostics)), build };
}

export const inspect: Subcommand = {
  usage: '[--hash] [--recursive] FILE...',
  summary: 'Print one JSON object a line for each file',
  operands: { min: 1, max: Infinity },
  options: {
    hash: { type: 'boolean', help: "add each member's SHA-256" },
    recursive: { type: 'boolean', help: "add each member's own content" },
  },
  async run({ operands, options, out, err, task }) {
    const createHash = options.hash ? await loadHash() : undefined;
    let worst: number = EXIT.fine;
    for (const path of operands) {
      const status = await withLibrary(path, task, async (library) => {
        if (statusOf(library.diagnostics) === EXIT.unusable) printDiagnostics(err, path, library.diagnostics);
        const walk = new MemberWalk(library, decoder, task);
        const symbols = await SymbolWriter.start(library, out, walk.task);
        const inspection = { out, walk, symbols, createHash, recursive: options.recursive === true };
        return (await writeLibrary(library, inspection, path)).status;
      });
      out.write('\n');
      worst = Math.max(worst, status);
    }
    return worst;
  },
};
