// Describes a Sushi library for a comparison. This file gathers the records and finds their code. `records.ts` and
// `parts.ts` describe each by the rules in `rules.ts`, with `source-text.ts` for what only its code says.
// `properties.ts` describes the whole library, and `other-keys.ts` whatever is left.
import { addTo, concat, mapped } from '../../../core/base/sequence';
import type { Task } from '../../../core/base/task';
import {
  breaks,
  type Consequence,
  type Declaration,
  type ModuleInterface,
} from '../../../core/model/interface';
import type { PackedValue } from '../../msgpack/value';
import { declarationGroups, type DeclarationGroup } from '../declarations';
import type { SlibHeader } from '../header';
import { SushiSyntax, textOf } from '../syntax';
import { libraryProperties } from './properties';
import { describeRecord, namespaceOf, type LibraryContext, type SushiRecord } from './records';
import { codeOf, declarationsIn } from './source-text';

/** The kinds whose value, fields or variants may stand in nothing but a source unit. */
const KINDS_IN_UNITS = ['constant', 'variable', 'generic struct', 'generic enum'];

interface DecodedLibrary {
  header: SlibHeader;
  metadata: PackedValue;
  /** Whether the metadata was read to its end. */
  isComplete: boolean;
  /** Whether it also has every key that it should, each of the right type. */
  isSound: boolean;
  unitTexts?: Map<string, PackedValue>;
}

export async function readInterface(library: DecodedLibrary, task: Task): Promise<ModuleInterface> {
  const { header, metadata, isComplete, isSound } = library;
  const { version } = header;
  // Where reading stopped, the values that were still open end.
  const isWhole = (value: PackedValue): boolean => isComplete || value.end < metadata.end;
  const findCode = await codeFinder(library, task);
  const entries: SushiRecord[] = [];
  const listed = new Set<string>();
  async function gather(
    { kind, records, name, signature }: DeclarationGroup,
    skipsListed: boolean,
  ): Promise<void> {
    await task.each(records.length, (index) => {
      const record = records.at(index)!;
      const entry = { record, kind, name: name?.(record) ?? textOf(record, 'name') };
      const key = `${namespaceOf(kind)} ${entry.name} ${record.get('unit').text}`;
      if (!isWhole(record) || (skipsListed && listed.has(key))) return;
      listed.add(key);
      entries.push({ ...entry, signature: signature(record), code: findCode(kind, record) });
    });
  }
  for (const group of declarationGroups(metadata, version)) await gather(group, false);
  for (const group of await privateGroups(metadata, task)) await gather(group, true);

  const context: LibraryContext = {
    syntax: new SushiSyntax({ isModern: version >= 4, showsNom: true }),
    passesOn: await reexportTest(metadata, task),
  };
  const lacksValues = entries.some(({ kind, code }) => kind === 'constant' && code === undefined);
  return {
    properties: libraryProperties(header, metadata, isWhole),
    declarations: mapped(entries, (entry) => describeRecord(entry, context)),
    isComplete: isSound,
    whenMissing: await missingHelperRule(entries, metadata, task),
    notes: [
      ...(version <= 3
        ? [
            "Container versions 1 to 3 record neither a plain function's error type nor more than the first type of a plain variant's payload, so a change to those does not show.",
          ]
        : []),
      ...(lacksValues
        ? ['The library does not record the value of every constant, so not all values were compared.']
        : []),
    ],
  };
}

/** The private declarations that are no symbols: those that the templates need, and those that are only named. */
async function privateGroups(metadata: PackedValue, task: Task): Promise<DeclarationGroup[]> {
  const templates = metadata.get('templates');
  const byKind = new Map<string, PackedValue[]>();
  const records = concat([
    mapped(templates.get('constants').list, (record) => ({ record, kind: 'constant' })),
    mapped(templates.get('private_types').list, (record) => ({
      record,
      kind: /^struct /m.test(textOf(record, 'source')) ? 'struct' : 'enum',
    })),
    mapped(metadata.get('not_exported').list, (record) => ({
      record,
      kind: record.get('kind').text?.replace('_', ' ') ?? 'declaration',
    })),
  ]);
  await task.each(records.length, (index) => {
    const { kind, record } = records.at(index)!;
    addTo(byKind, kind, record);
  });
  return Array.from(byKind, ([kind, list]) => ({
    kind: `private ${kind}`,
    records: list,
    signature: (record) => record.get('source').text?.trimEnd() ?? textOf(record, 'name'),
  }));
}

/** Makes a function that finds the code of a record: in the record, in a twin among the templates, or in a unit. */
async function codeFinder(
  { metadata, unitTexts }: DecodedLibrary,
  task: Task,
): Promise<(kind: string, record: PackedValue) => string | undefined> {
  const keyOf = (kind: string, record: PackedValue): string =>
    `${kind} ${textOf(record, 'name')} ${record.get('unit').text}`;
  const twins = new Map<string, PackedValue>();
  for (const [kind, key] of Object.entries({ constant: 'constants', function: 'generic_functions' })) {
    const records = metadata.get('templates').get(key).list;
    await task.each(records.length, (index) =>
      twins.set(keyOf(kind, records.at(index)!), records.at(index)!),
    );
  }
  const byUnit = new Map<string | undefined, Map<string, string>>([[undefined, new Map()]]);
  for (const [unit, text] of unitTexts ?? []) {
    const found = await declarationsIn(text.text!, task);
    byUnit.set(unit, found);
    // The first compilers that shipped source did not say in which unit a declaration is.
    for (const [name, code] of found) byUnit.get(undefined)!.set(name, code);
  }
  return (kind, record) => {
    // In a conversion, the key "source" names a type.
    if (kind === 'conversion') return undefined;
    const source = record.get('source').text ?? twins.get(keyOf(kind, record))?.get('source').text;
    if (source !== undefined) return codeOf(source);
    return KINDS_IN_UNITS.includes(kind)
      ? byUnit.get(record.get('unit').text)?.get(textOf(record, 'name'))
      : undefined;
  };
}

async function reexportTest(metadata: PackedValue, task: Task): Promise<LibraryContext['passesOn']> {
  const targets = new Map<string, string[]>();
  const records = metadata.get('reexports').list;
  await task.each(records.length, (index) => {
    const record = records.at(index)!;
    if (record.get('kind').text === 'unit') addTo(targets, textOf(record, 'unit'), textOf(record, 'path'));
  });
  return (from, to) => {
    const reached = new Set([from]);
    // The loop also visits the units that it adds.
    for (const unit of reached) targets.get(unit)?.forEach((target) => reached.add(target));
    return reached.has(to);
  };
}

/**
 * A template is compiled into its user, together with calls of the private helpers that travel with it. So the loss of
 * a helper breaks if the library still counts on it. Its own list of them decides, and else the calls in the templates.
 */
async function missingHelperRule(
  entries: SushiRecord[],
  metadata: PackedValue,
  task: Task,
): Promise<(declaration: Declaration) => Consequence | undefined> {
  const summary = metadata.get('templates').get('closure_summary');
  const needed = new Set(summary.entries.flatMap(([, names]) => names.texts));
  if (!summary.type) {
    await task.each(entries.length, (index) => {
      const { kind, code = '' } = entries[index]!;
      if (kind === 'generic function')
        for (const [, name] of code.matchAll(/(?<![.\w])(\w+)\(/g)) needed.add(name!);
    });
  }
  return ({ isPublic, name }) =>
    !isPublic && needed.has(name)
      ? breaks('A template still needs it, so programs that use that template no longer compile.')
      : undefined;
}
