// Compares what Libscope reads from ASD tables with what `decaof -g` of ARM's SDT prints, for every AOF object in the
// given files and folders: tsx test/tools/compare-debug/asd.ts PATH... It needs decaof on the PATH.
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { objectOf } from '../../../src/core/model/contents';
import type { DebugInfo } from '../../../src/core/model/debug-info';
import type { DebugType, Field } from '../../../src/core/model/debug-types';
import type { ObjectFile } from '../../../src/core/model/object';
import { findProgram, temporaryFolder } from '../../harness/files';
import { objectsIn, task } from '../compare-llvm/code';
import { capture, compared, count, difference } from '../compare-llvm/tools';
import { parseListing, type Facts } from './asd-listing';

const BASE_NAMES: Record<string, string> = { short: 'signed short', int: 'signed int' };

/** Spells a type without its type names, as `asd-listing.ts` does. An item is known by its offset in the area. */
function spell(type: DebugType | undefined, area: number): string {
  if (!type) return 'void';
  if (type.kind === 'base') return BASE_NAMES[type.name] ?? type.name;
  if (type.kind === 'pointer') return `*${spell(type.target(), area)}`;
  if (type.kind === 'typedef') return spell(type.target(), area);
  if (type.kind === 'array') return `[${type.counts[0] ?? '?'}]${spell(type.element(), area)}`;
  return 'record' in type ? `@${type.record.offset - area}` : type.kind;
}

async function factsOf(object: ObjectFile, info: DebugInfo, area: number): Promise<Facts> {
  const place = (section: number, offset: number) => `${object.sections.at(section)!.name}+${offset}`;
  const position = ({ offset, bits }: Field) =>
    bits ? `bit ${8 * offset + bits.offset}:${bits.size}` : offset;
  const facts: Facts = {
    procedures: [],
    variables: [],
    'type names': [],
    fields: [],
    enumerators: [],
    lines: [],
  };
  for (const definition of await info.definitions(task)) {
    const { name, source } = definition;
    if (definition.kind === 'variable') {
      const where = definition.place ? place(definition.place.section, definition.place.offset) : 'common';
      facts.variables.push(`${name} ${where} ${definition.isExternal} ${spell(definition.type!(), area)}`);
      if (source) count('variables with a source position', 1);
      continue;
    }
    const [{ section, start, end }] = definition.ranges;
    const { type } = definition;
    const parameters = type?.parameters.map((each) => `${each.name} ${spell(each.type(), area)}`);
    const signature = type ? `${spell(type.result(), area)}(${parameters!.join()})` : 'incomplete';
    if (!type) count('procedures without a type', 1);
    facts.procedures.push(
      `${name} ${source?.file.name}:${source?.line} ${place(section, start)}-${end} ${signature}`,
    );
  }
  for (const type of await info.types(task)) {
    const at = type.record.offset - area;
    if (type.kind === 'typedef') facts['type names'].push(`${type.name} ${spell(type, area)}`);
    else if (type.kind === 'enum')
      for (const { name, value } of type.enumerators())
        facts.enumerators.push(`${at} ${name} ${BigInt.asUintN(32, value)}`);
    else
      for (const field of type.contents().fields)
        facts.fields.push(`${at} ${type.size} ${field.name} ${position(field)} ${spell(field.type(), area)}`);
  }
  for (const { section, start, end, file, line } of await info.lines(undefined, task))
    facts.lines.push(`${place(section, start)}-${end} ${file.name}:${line}`);
  return facts;
}

function filesIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) => filesIn(join(path, name)));
}

async function* differencesIn(path: string, decaof: string, copy: string) {
  for await (const { library } of objectsIn(path)) {
    const object = objectOf(library)!;
    const info = object.toolchain.assemblySyntax === 'armasm' ? await object.debugInfo?.(task) : undefined;
    if (!info?.title.startsWith('ASD')) continue;
    count(`objects with ${info.title}`, 1);
    writeFileSync(copy, library.source.read(0, library.source.size));
    const listing = parseListing(capture(decaof, '-g', '-s', '-m', copy).stdout);
    const ours = await factsOf(object, info, object.sections.at(listing.area)!.offset);
    for (const what of Object.keys(ours) as (keyof Facts)[])
      yield* difference(what, ours[what].sort(), listing.facts[what].sort());
    for (const { code, message } of info.diagnostics.toArray()) yield `${code}: ${message}`;
  }
}

async function main() {
  const decaof = findProgram('decaof');
  if (!decaof) throw new Error('This needs decaof on the PATH.');
  const folder = temporaryFolder();
  for (const path of process.argv.slice(2).flatMap(filesIn))
    for await (const found of differencesIn(path, decaof, join(folder, 'object.o'))) {
      console.log(`${path}: ${found}`);
      process.exitCode = 1;
    }
  rmSync(folder, { recursive: true });
  for (const [what, total] of compared) console.log(`${total} ${what}`);
}

void main();
