// Reads Roo modules (.roomod), after docs/RooModuleFormat.md of github.com/IsaacWoods/Roo. A module is a header,
// type entries and code entries, and holds no machine code. This file walks the entries, `entries.ts` reads one, and
// `interface.ts` describes them for a comparison.
import { concat, sequence, type Sequence } from '../../core/base/sequence';
import { counted, hex } from '../../core/base/text';
import { hasSignature } from '../../core/bytes/encodings';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import type { Format } from '../../core/decode/format';
import type { FormatIdentity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import { limits } from '../../core/model/limits';
import { contiguousNodes } from '../../core/model/node';
import type { LibrarySymbol } from '../../core/model/symbol';
import {
  readCodeEntry,
  readCodeEntryWithSymbol,
  readTypeEntry,
  type RooEntry,
  type TokenNumbering,
} from './entries';
import { faults } from './faults';

const MAGIC = '\x7fROO';
const HEADER_SIZE = 13;
const VERSION_FIELD = { offset: 4, size: 1 };
const TOKEN_SIZE = 4;
const identity: FormatIdentity = { id: 'roomod', title: 'Roo module', role: 'library' };

export const roomod: Format = {
  identify: (head) => (hasSignature(head, MAGIC) ? identity : undefined),
  hints: [{ names: /\.roomod$/i, identity, wrongMagic: faults.wrongMagic }],
  faults: Object.values(faults),
  decode,
};

/** Entries that follow one another. Only their bounds are kept, and an entry is read again when it is shown. */
interface EntryRun {
  read: (cursor: Cursor) => RooEntry;
  /** Where each whole entry starts, followed by where the last one ends. */
  bounds: number[];
  end: number;
  /** `offset` is that of the operator's token. */
  operators: { offset: number; name: string; numbering?: TokenNumbering }[];
  /** Why the entry at `end` could not be read. */
  failure?: Malformed;
}

function readHeader(cursor: Cursor): { version: number; typeCount: number; codeCount: number } {
  cursor.bytes('Magic', 4, 'Marks the file as a Roo module.');
  return {
    version: cursor.u8('Version', 'The format version; always 0.'),
    typeCount: cursor.u32('Type count', 'How many type entries follow the header.'),
    codeCount: cursor.u32('Code count', 'How many functions and operators follow the types.'),
  };
}

async function decode(file: InputFile): Promise<void> {
  if (!file.expectMagic(faults.wrongMagic, MAGIC)) return;
  const heading = {
    label: 'Header',
    about: 'The version, and how many entries there are.',
    region: 'header',
  } as const;
  const header = file.structure(heading, 0, HEADER_SIZE, faults.cut, readHeader);
  if (!header) return;
  file.property('version', 'Version', header.version);
  file.byteOrderProperty();
  if (header.version !== 0)
    file.report(
      faults.version,
      VERSION_FIELD.offset,
      VERSION_FIELD.size,
      `Expected version 0 at 0x4, found ${header.version}.`,
    );

  const types = await readEntries(file, HEADER_SIZE, header.typeCount, readTypeEntry);
  const code = types.failure ? undefined : await readCodeEntries(file, types.end, header.codeCount);
  const typeSymbols = outlineEntries(file, 'Types', types);
  const codeSymbols = code ? outlineEntries(file, 'Code', code) : [];
  file.holds({
    kind: 'module',
    declarations: concat([typeSymbols, codeSymbols]),
    keywords: ['type', 'fn', 'operator', 'mut'],
    languages: [{ ids: ['roo'], extensions: ['roo'] }],
    async readInterface() {
      const { describeModule } = await import('./interface');
      const runs = code ? [types, code] : [types];
      const entries = runs.map(({ bounds, read }) =>
        sequence(bounds.length - 1, (index) => read(file.cursor(bounds[index]!))),
      );
      const isComplete = typeSymbols.length === header.typeCount && codeSymbols.length === header.codeCount;
      return describeModule(header.version, concat(entries), isComplete);
    },
  });
  if (code) checkOperators(file, code);

  const { failure, end, read } = code ?? types;
  if (failure) {
    file.reportMalformed(faults.cut, failure);
    const broken = {
      label: 'Unfinished entry',
      about: 'The entry at which reading stopped.',
      region: 'damaged',
    } as const;
    file.addNode(file.node(broken, end, file.size - end, read));
  } else if (file.withinEntryLimit(Math.max(header.typeCount, header.codeCount), 'entries', end)) {
    file.expectEnd(faults.trailing, end);
  }
}

async function readEntries(
  file: InputFile,
  offset: number,
  count: number,
  read: EntryRun['read'],
): Promise<EntryRun> {
  const entries: EntryRun = { read, bounds: [offset], end: offset, operators: [] };
  const cursor = file.cursor(offset);
  try {
    await file.task.each(Math.min(count, limits.entries), () => {
      const { kind, name, numbering } = read(cursor);
      if (kind === 'operator') entries.operators.push({ offset: entries.end + 1, name, numbering });
      entries.end = cursor.offset;
      entries.bounds.push(entries.end);
    });
  } catch (failure) {
    if (!(failure instanceof Malformed)) throw failure;
    entries.failure = failure;
  }
  return entries;
}

/** Nothing in the header says whether entries carry a symbol, so the reading that gets further is taken. */
async function readCodeEntries(file: InputFile, offset: number, count: number): Promise<EntryRun> {
  const isClean = (entries: EntryRun): boolean => !entries.failure && entries.end === file.size;
  const plain = await readEntries(file, offset, count, readCodeEntry);
  if (isClean(plain)) return plain;
  const withSymbols = await readEntries(file, offset, count, readCodeEntryWithSymbol);
  return isClean(withSymbols) || withSymbols.end > plain.end ? withSymbols : plain;
}

/** Adds the entries to the outline, and returns them as symbols. */
function outlineEntries(
  file: InputFile,
  label: string,
  { bounds, end, read }: EntryRun,
): Sequence<LibrarySymbol> {
  const symbols = sequence(bounds.length - 1, (index): LibrarySymbol => {
    const offset = bounds[index]!;
    const { name, kind, signature, linkerSymbol } = read(file.cursor(offset));
    const documentation = linkerSymbol && `Linker symbol: ${linkerSymbol}`;
    return { name, kind, signature, documentation, record: { offset, size: bounds[index + 1]! - offset } };
  });
  file.addNode({
    label,
    about: "The module's own entries, followed by those of its imports.",
    region: 'symbols',
    offset: bounds[0]!,
    size: end - bounds[0]!,
    meaning: counted(symbols.length, 'entry', 'entries'),
    children: () =>
      contiguousNodes(symbols.length, (index) => {
        const { name, kind, signature, record } = symbols.at(index)!;
        const value = signature!.replace(/\s+/g, ' ');
        return file.node(
          { label: name, about: `One ${kind} entry.`, value },
          record.offset,
          record.size,
          read,
        );
      }),
  });
  return symbols;
}

/** Reports unknown tokens, and tokens of another numbering than the first known one. */
function checkOperators(file: InputFile, { operators }: EntryRun): void {
  const expected = operators.find((operator) => operator.numbering)?.numbering;
  for (const { offset, name, numbering } of operators) {
    if (!numbering)
      file.report(
        faults.operator,
        offset,
        TOKEN_SIZE,
        `Expected the token of an operator at ${hex(offset)}, found ${name}.`,
      );
    else if (numbering !== expected) {
      file.report(
        faults.mixedTokens,
        offset,
        TOKEN_SIZE,
        `Operator ${name} at ${hex(offset)} has the ${numbering} token numbering; the first operator has the ${expected} one.`,
      );
    }
  }
}
