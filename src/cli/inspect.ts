import { CrossCheck } from '../core/analysis/check';
import { createDemangle, isMangled, type Demangle } from '../core/analysis/demangle';
import { memberDigest } from '../core/analysis/member-digest';
import type { CreateHash } from '../core/bytes/digest';
import { MemberWalk } from '../core/decode/member-walk';
import { memberDefect, type Library } from '../core/model/library';
import { isDefined, isGlobal, scopeOf, type ObjectFile, type ObjectSymbol } from '../core/model/object';
import { decoder } from '../formats';
import { loadHash } from '../node/hash';
import { EXIT, printDiagnostics, statusOf, withLibrary, type Command } from './command';
import { json, type Writer } from './output';

interface Inspection {
  out: Writer;
  walk: MemberWalk;
  recursive: boolean;
  createHash?: CreateHash;
}

/** The JSON of an object, left open for more keys. */
function opening(fields: object): string {
  return json(fields).slice(0, -1);
}

function linkageOf({ sections }: ObjectFile, symbol: ObjectSymbol): object {
  return {
    binding: scopeOf(symbol),
    defined: isDefined(symbol),
    global: isGlobal(symbol),
    weak: symbol.binding === 'weak' || undefined,
    visibility: symbol.visibility,
    version: symbol.version?.name,
    defaultVersion: symbol.version?.isDefault,
    section: symbol.section === undefined ? undefined : sections.at(symbol.section)?.name,
    size: symbol.size,
  };
}

async function writeSymbols({ symbols, members, object, keywords }: Library, out: Writer): Promise<void> {
  let demangle: Demangle | undefined;
  for (let index = 0; index < symbols.length; index++) {
    const objectSymbol = object?.symbols.at(index);
    const { name, kind, member, signature, documentation, dll } = objectSymbol ?? symbols.at(index)!;
    const readable = isMangled(name) && !keywords ? (demangle ??= await createDemangle())(name) : name;
    const fields = {
      name,
      kind,
      member: members.at(member)?.name,
      signature,
      documentation,
      dll,
      ...(objectSymbol && linkageOf(object!, objectSymbol)),
      demangled: readable === name ? undefined : readable,
    };
    out.write((index ? ',' : '') + json(fields));
  }
}

/** Writes the object piece by piece, since a million members do not fit in one string. Returns the exit status. */
async function writeLibrary(library: Library, inspection: Inspection, file?: string): Promise<number> {
  const { out, walk, recursive, createHash } = inspection;
  const { format, compression, members } = library;
  const properties = Object.fromEntries(library.properties.map(({ key, value }) => [key, value]));
  const crossCheck = new CrossCheck(library, walk);
  let status: number = EXIT.fine;

  out.write(`${opening({ file, format, compression, properties })},"members":[`);
  for (let index = 0; index < members.length; index++) {
    const member = members.at(index)!;
    const { name, size, offset } = member;
    const time = member.time === undefined ? undefined : new Date(member.time).toISOString();
    const sha256 = createHash && (await memberDigest(library, member, createHash, walk));
    const incomplete = !member.absent && memberDefect(library, member) ? true : undefined;
    out.write((index ? ',' : '') + opening({ name, size, offset, time, sha256, incomplete }));
    if (recursive && !member.absent && !walk.refusal) {
      const inner = await walk.open(library, member);
      await crossCheck.add(member, inner);
      out.write(',"inner":');
      status = Math.max(status, await writeLibrary(inner, inspection));
    }
    out.write('}');
  }

  out.write('],"symbols":[');
  await writeSymbols(library, out);

  const refusal = file !== undefined && walk.refusal ? [walk.refusal] : [];
  const diagnostics = [...library.diagnostics, ...refusal, ...crossCheck.diagnostics()];
  out.write(`],"diagnostics":${json(diagnostics)}}`);
  return Math.max(status, statusOf(diagnostics));
}

export const inspect: Command = {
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
      const status = await withLibrary(path, task, (library) => {
        if (statusOf(library.diagnostics) === EXIT.unusable) printDiagnostics(err, path, library.diagnostics);
        const walk = new MemberWalk(library, decoder, task);
        return writeLibrary(library, { out, walk, createHash, recursive: options.recursive === true }, path);
      });
      out.write('\n');
      worst = Math.max(worst, status);
    }
    return worst;
  },
};
