// The work of `libscope types`: picks types from a library's catalogue, and prints them as definitions or as JSON.
import { quote, someOf, visible } from '../core/base/text';
import { TypeCatalogue, type CatalogueEntry } from '../core/debug/catalogue';
import { conflictWarning } from '../core/debug/faults';
import { isGap, type LayoutRow } from '../core/debug/layout';
import { plainScopes } from '../core/debug/type-names';
import { typeFacts, typeLines } from '../core/debug/type-text';
import { DiagnosticList } from '../core/model/diagnostic';
import { decoder } from '../formats';
import { EXIT, printDiagnostics, printNotes, showLibrary, type Invocation } from './command';
import { optimiseLater } from './engine';
import { json, sourceJson } from './output';

const SHOWN_MEMBERS = 3;

/** A name may have its keyword. If no type has it in full, it may lack namespaces and template arguments. */
function entriesNamed(catalogue: TypeCatalogue, wanted: string): readonly CatalogueEntry[] {
  const name = wanted.replace(/^(struct|class|union|enum) +/, '');
  const exact = catalogue.named(name);
  if (exact.length > 0) return exact;
  const endsWithName = (text: string): boolean => `::${text}`.endsWith(`::${name}`);
  return catalogue.entries.filter(
    (entry) => endsWithName(entry.name) || endsWithName(plainScopes(entry.name).join('::')),
  );
}

/** A value that a JSON number cannot hold exactly is a decimal string. */
function integerJson(decimal: string): number | string {
  return Number.isSafeInteger(Number(decimal)) ? Number(decimal) : decimal;
}

function fieldsJson(rows: readonly LayoutRow[]): object[] {
  return rows
    .filter((row) => row.kind === 'field')
    .map(({ name, type, offset, size, bits, isArtificial, rows: inner }) => ({
      name,
      type: type.text,
      offset,
      size: bits ? undefined : size,
      bitOffset: bits?.offset,
      bitSize: bits?.size,
      artificial: isArtificial || undefined,
      fields: inner && fieldsJson(inner),
    }));
}

function paddingJson(rows: readonly LayoutRow[]): object[] {
  return rows.flatMap((row) => {
    if (!isGap(row) || row.kind === 'virtual bases') return [];
    const { offset, size, bits } = row;
    return bits ? { offset, bitOffset: bits.offset, bitSize: bits.size } : { offset, size };
  });
}

function entryJson(entry: CatalogueEntry): object {
  const { name, kind, size, alignment, language, source, members, layout, enumerators, target } = entry;
  const bases = [
    ...(layout?.rows ?? []).flatMap((row) =>
      row.kind === 'base' ? { type: row.type.text, offset: row.offset, size: row.size } : [],
    ),
    ...(layout?.virtualBases ?? []).map(({ text }) => ({ type: text, virtual: true })),
  ];
  return {
    name,
    kind,
    size,
    alignment,
    language,
    local: entry.isLocal || undefined,
    source: sourceJson(source),
    members: members.filter(({ positions }) => positions.length > 0).map((member) => member.name),
    type: target?.text,
    bases: bases.length > 0 ? bases : undefined,
    fields: layout && fieldsJson(layout.rows),
    padding: layout && !layout.variants ? paddingJson(layout.rows) : undefined,
    variants: layout?.variants?.map(({ name, value, rows }) => ({
      name,
      value: value && integerJson(value),
      fields: fieldsJson(rows.filter((row) => !layout.rows.includes(row))),
      padding: paddingJson(rows),
    })),
    enumerators: enumerators?.map(({ name, value }) => ({ name, value: integerJson(value) })),
  };
}

function entryText(entry: CatalogueEntry): string {
  const names = entry.members.filter(({ positions }) => positions.length > 0).map(({ name }) => name);
  const facts = [typeFacts(entry), names.length > 0 && `in ${visible(someOf(names, SHOWN_MEMBERS))}`].filter(
    Boolean,
  );
  return [...(facts.length > 0 ? [`// ${facts.join('; ')}`] : []), ...typeLines(entry)].join('\n');
}

export function printTypes(invocation: Invocation): Promise<number> {
  const { operands, options, out, err, task } = invocation;
  const [path = '', ...names] = operands;
  optimiseLater();
  return showLibrary(invocation, async (library) => {
    const catalogue = await TypeCatalogue.of(library, decoder, task);
    const matches = names.map((name) => entriesNamed(catalogue, name));
    const chosen = new Set(names.length > 0 ? matches.flat() : catalogue.entries);
    let separator = '';
    for (const entry of chosen) {
      out.write(options.json ? `${json(entryJson(entry))}\n` : `${separator}${entryText(entry)}\n`);
      separator = '\n';
    }
    out.flush();

    printNotes(err, path, catalogue.notes);
    if (catalogue.entries.length + catalogue.notes.length === 0)
      printNotes(err, path, ['The debug information describes no named types.']);
    const missing = names.filter((_, index) => matches[index]!.length === 0);
    for (const name of missing) err.write(`${visible(path)}: No type is named ${quote(name)}.\n`);
    const conflicts = new DiagnosticList();
    for (const conflict of catalogue.conflicts)
      if (chosen.has(conflict.second.entry)) conflicts.add(conflictWarning(conflict));
    const status = printDiagnostics(err, path, [...catalogue.diagnostics, ...conflicts.toArray()]);
    return missing.length > 0 ? EXIT.faulty : status;
  });
}
