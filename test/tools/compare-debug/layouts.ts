// tsx test/tools/compare-debug/layouts.ts [OBJECT_OR_LIBRARY...]
// Compares layouts with pahole's: those of the files given, or else of small sources as gcc and clang compile them.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addTo } from '../../../src/core/base/sequence';
import { TypeCatalogue } from '../../../src/core/debug/catalogue';
import { bitCountOf, firstBitOf, type Layout } from '../../../src/core/debug/layout';
import { decoder } from '../../../src/formats';
import { findProgram, temporaryFolder, writeFiles } from '../../harness/files';
import { decode, filesOf, task } from '../../unit/support/decode';
import { C_SOURCE, CPP_SOURCE } from './layouts-sources';

interface TheirRecord {
  name: string;
  size?: number;
  fields: { text: string; firstBit: number; bits: number }[];
  baseOffsets: number[];
  /** It is absent where pahole's count of holes is no guide: in unions, and in classes with bases. */
  unusedBits?: number;
}

const BLOCK = /^(typedef )?(struct|class|union) ?(.*?) ?\{\n([^]*?)^\}(.*);$/gm;
const ROW = /^\t(\S.*?)\s*\/\* +(\d+)(?:: *(\d+))? +(\d+) \*\/$/gm;
const VIRTUAL_BASE_OFFSET = 2 ** 32 - 1;

const tally = { objects: 0, records: 0, fields: 0, differences: 0 };

function* recordsOfPahole(path: string): Generator<TheirRecord> {
  const { stdout } = spawnSync('pahole', ['--anon_include', '--show_private_classes', path], {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  for (const [, isTypedef, keyword, head, body, tail] of stdout.matchAll(BLOCK)) {
    const figure = (label: string) =>
      Number(new RegExp(`^\\t/\\*(?: .*,)? ${label}: (\\d+)`, 'm').exec(body)?.[1] ?? 0);
    const record: TheirRecord = {
      name: isTypedef ? /\w+/.exec(tail.replace(/__attribute__\S*/g, ''))![0] : head.split(' : ')[0],
      size: keyword === 'union' ? undefined : figure('size'),
      fields: [],
      baseOffsets: [],
    };
    for (const [, text, offset, bit, size] of body.matchAll(ROW)) {
      if (text.startsWith('static ')) continue;
      const bits = bit === undefined ? Number(size) * 8 : Number(/:(\d+)[^:]*$/.exec(text)![1]);
      if (!text.includes('<ancestor>'))
        record.fields.push({ text, firstBit: Number(offset) * 8 + Number(bit ?? 0), bits });
      else if (Number(offset) !== VIRTUAL_BASE_OFFSET) record.baseOffsets.push(Number(offset));
    }
    if (keyword !== 'union' && !head.includes(' : ') && !/BRAIN FART|::\*/.test(body))
      record.unusedBits =
        8 * (figure('sum holes') + figure('padding')) + figure('sum bit holes') + figure('bit_padding');
    if (record.name) yield record;
  }
}

function differenceFrom(theirs: TheirRecord, { size, rows, unusedBits, isComplete }: Layout) {
  const fields = rows.filter((row) => row.kind === 'field');
  const baseOffsets = rows.filter((row) => row.kind === 'base').map(({ offset }) => offset);
  if (size !== (theirs.size ?? size)) return `size ${size}, not ${theirs.size}`;
  if (baseOffsets.join() !== theirs.baseOffsets.sort((a, b) => a - b).join())
    return `bases at ${baseOffsets.join()}, not ${theirs.baseOffsets.join()}`;
  if (fields.length !== theirs.fields.length) return `${fields.length} fields, not ${theirs.fields.length}`;
  let hasEmptyClass = false;
  for (const [index, other] of theirs.fields.sort((a, b) => a.firstBit - b.firstBit).entries()) {
    const field = fields[index];
    // pahole takes every pointer to a member for 4 bytes, and gives an empty class none where C++ gives it one.
    const isEmptyClass = other.bits === 0 && field.size === 1 && /^(struct|class|\})/.test(other.text);
    hasEmptyClass ||= isEmptyClass;
    const sizeAgrees = isEmptyClass || other.text.includes('::*') || bitCountOf(field) === other.bits;
    if (!other.text.includes(field.name ?? '') || firstBitOf(field) !== other.firstBit || !sizeAgrees)
      return `${field.name} has ${bitCountOf(field)} bits at ${firstBitOf(field)}, not ${JSON.stringify(other)}`;
  }
  if (isComplete && !hasEmptyClass && unusedBits !== (theirs.unusedBits ?? unusedBits))
    return `${unusedBits} unused bits, not ${theirs.unusedBits}`;
}

/** pahole leaves out namespaces and enclosing classes. */
function withoutScopes(name: string) {
  let depth = 0;
  for (let index = name.length - 1; index > 0; index--) {
    depth += Number(name[index] === '>') - Number(name[index] === '<');
    if (depth === 0 && name.startsWith('::', index - 1)) return name.slice(index + 1);
  }
  return name;
}

async function compareObject(path: string, label: string) {
  const { entries, diagnostics } = await TypeCatalogue.of(await decode(readFileSync(path)), decoder, task);
  const report = (text: string) => (tally.differences++, console.log(`${label}: ${text}`));
  for (const { message } of diagnostics) report(message);
  const ours = new Map<string, Layout[]>();
  for (const { name, layout } of entries) if (layout) addTo(ours, withoutScopes(name), layout);
  const before = tally.records;
  for (const record of recordsOfPahole(path)) {
    const differences = (ours.get(record.name) ?? []).map((layout) => differenceFrom(record, layout));
    if (!differences.includes(undefined)) report(`${record.name}: ${differences[0] ?? 'not listed'}`);
    tally.records++;
    tally.fields += record.fields.length;
  }
  if (tally.records > before) tally.objects++;
  else if (ours.size > 0) console.log(`${label}: skipped, since pahole shows nothing.`);
}

async function compareFile(path: string, folder: string) {
  const members = filesOf(await decode(readFileSync(path), path));
  if (members.length === 0) await compareObject(path, path);
  for (const { name, data } of members)
    await compareObject(join(writeFiles(folder, { 'member.o': data }), 'member.o'), `${path}(${name})`);
}

async function compareCompilers(folder: string) {
  writeFiles(folder, { 'types.c': C_SOURCE, 'types.cc': CPP_SOURCE });
  for (const compiler of ['gcc', 'clang-19'].filter((name) => findProgram(name)))
    for (const source of ['types.c', 'types.cc'])
      for (const level of ['-O0', '-O2'])
        for (const version of [2, 3, 4, 5]) {
          const options = ['-c', '-g', `-gdwarf-${version}`, level, source];
          execFileSync(compiler, [...options, '-o', 'types.o'], { cwd: folder });
          await compareObject(join(folder, 'types.o'), [compiler, ...options].join(' '));
        }
}

async function main(paths: string[]) {
  if (!findProgram('pahole')) throw new Error('This comparison needs pahole.');
  const folder = temporaryFolder();
  try {
    if (paths.length === 0) await compareCompilers(folder);
    for (const path of paths) await compareFile(path, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
  const { objects, records, fields, differences } = tally;
  console.log(`${records} layouts with ${fields} fields in ${objects} objects: ${differences} differences.`);
  process.exitCode = differences > 0 || records === 0 ? 1 : 0;
}

void main(process.argv.slice(2));
