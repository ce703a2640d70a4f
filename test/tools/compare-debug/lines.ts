// Holds the lines and inlined calls that Libscope reads from DWARF against llvm-dwarfdump and llvm-objdump.
//
// Its arguments are objects or libraries. Without any, it builds two programs in many ways and also takes rustc's own
// libraries. `--only PATTERN` picks among those by their titles.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { parseArgs } from 'node:util';
import { addTo, items } from '../../../src/core/base/sequence';
import { objectOf } from '../../../src/core/model/contents';
import type { DebugInfo, InlinedCall, LineRun, SectionRange } from '../../../src/core/model/debug-info';
import type { Library } from '../../../src/core/model/library';
import type { SourcePosition } from '../../../src/core/model/source-position';
import { CACHE } from '../../harness/files';
import { objectsIn, task } from '../compare-llvm/code';
import { capture, compared, count } from '../compare-llvm/tools';
import { builtObjects, rustLibraries } from './lines-inputs';
import {
  addressesInLlvm,
  inlinedCallsInLlvm,
  lineStartsInLlvm,
  runsInLlvm,
  type Position,
  type Range,
} from './lines-llvm';

const SHOWN_DIFFERENCES = 3;

/** Compares two lists in any order. */
function* differences(what: string, ours: string[], theirs: string[]) {
  count(what, theirs.length);
  const surplus = new Map<string, number>();
  for (const item of ours) surplus.set(item, (surplus.get(item) ?? 0) + 1);
  for (const item of theirs) surplus.set(item, (surplus.get(item) ?? 0) - 1);
  for (const side of [1, -1]) {
    const alone = [...surplus].filter(([, more]) => more * side > 0).map(([item]) => item);
    if (alone.length === 0) continue;
    count(`${what} only ${side > 0 ? 'here' : 'there'}`, alone.length);
    yield `${alone.length} ${what} only ${side > 0 ? 'here' : 'there'}: ${alone.slice(0, SHOWN_DIFFERENCES).join('; ')}`;
  }
}

class Comparison {
  private readonly sections;
  private readonly addresses;
  private readonly folder;

  constructor(
    library: Library,
    private readonly path: string,
    private readonly debugInfo: DebugInfo,
    private readonly runs: readonly LineRun[],
  ) {
    this.sections = [...items(objectOf(library)!.sections)];
    this.addresses = addressesInLlvm(path);
    this.folder = runs[0]?.file.compilationFolder ?? '/';
  }

  *lines() {
    const ours = this.runs.map((run) => ({ ...this.rangeOf(run), ...positionOf(run), md5: run.file.md5 }));
    const spell = (run: Range & Position & { md5?: string }) =>
      `${run.start}-${run.end} ${this.spellPosition(run)} ${run.md5 ?? ''}`;
    yield* differences('runs', ours.map(spell), runsInLlvm(this.path).map(spell));

    const bySection = new Map<string, typeof ours>();
    for (const run of ours) addTo(bySection, run.sectionName, run);
    const starts = lineStartsInLlvm(this.path).filter(({ line }) => line > 0);
    const missed = starts.filter(({ sectionName, address, line }) => {
      const candidates = bySection.get(withoutSegment(sectionName)) ?? [];
      return !candidates.some((run) => run.start <= address && address < run.end && run.line === line);
    });
    count('instructions', starts.length);
    if (missed.length === 0) return;
    count('instructions on another line', missed.length);
    yield `${missed.length} instructions are on another line, such as ${JSON.stringify(missed[0])}`;
  }

  async *inlinedCalls() {
    const theirs = inlinedCallsInLlvm(this.path);
    const namesSections = theirs.every(({ ranges }) => ranges.every(({ sectionName }) => sectionName));
    const spell = (call: Position & { depth: number; ranges: Range[] }) => {
      const ranges = call.ranges.map(
        ({ sectionName, start, end }) => `${namesSections ? sectionName : ''}+${start}-${end}`,
      );
      return `${ranges.sort().join()} depth ${call.depth} from ${call.line ? this.spellPosition(call) : 'no line'}`;
    };
    const theirNames = new Map<string, string[]>();
    for (const call of theirs) addTo(theirNames, spell(call), call.name ?? '');

    const ours: string[] = [];
    for (const [section, { kind }] of this.sections.entries()) {
      if (kind !== 'code') continue;
      for (const call of await this.debugInfo.inlinedCalls({ section, start: 0, end: Infinity }, task)) {
        // A call with code in several sections is found in each of them.
        if (call.ranges[0].section !== section) continue;
        const ranges = call.ranges.map((range) => this.rangeOf(range));
        const key = spell({ ranges, depth: depthOf(call), ...positionOf(call.callSite) });
        // LLVM gives a name without its namespaces and classes.
        const isSameName = (name: string) => call.name === name || call.name.endsWith(`::${name}`);
        ours.push(`${theirNames.get(key)?.find(isSameName) ?? call.name} ${key}`);
      }
    }
    yield* differences(
      'inlined calls',
      ours,
      theirs.map((call) => `${call.name} ${spell(call)}`),
    );
  }

  private rangeOf({ section, start, end }: SectionRange) {
    const sectionName = withoutSegment(this.sections[section].name);
    const address = this.addresses.get(sectionName) ?? 0;
    return { sectionName, start: address + start, end: address + end };
  }

  private spellPosition({ path, line, column }: Position) {
    return `${posix.resolve(this.folder, path)}:${line}:${column}`;
  }
}

const withoutSegment = (sectionName: string) => sectionName.replace(/^__\w+,/, '');
const depthOf = ({ parent }: InlinedCall): number => (parent ? 1 + depthOf(parent) : 0);

function positionOf(position: SourcePosition | undefined): Position {
  return { path: position?.file.name ?? '', line: position?.line ?? 0, column: position?.column ?? 0 };
}

async function* compareObject(library: Library) {
  const debugInfo = await objectOf(library)!.debugInfo?.(task);
  if (!debugInfo) return;
  count('objects', 1);
  const path = join(CACHE, 'compare-debug-lines.o');
  writeFileSync(path, library.source.read(0, library.source.size));
  // LLVM no longer reads GNU's old way of compressing.
  if ([...items(objectOf(library)!.sections)].some(({ name }) => name.startsWith('.zdebug')))
    capture('objcopy', '--decompress-debug-sections', path);
  const comparison = new Comparison(library, path, debugInfo, await debugInfo.lines(undefined, task));
  yield* comparison.lines();
  yield* comparison.inlinedCalls();
  for (const { code, message } of debugInfo.diagnostics.toArray()) yield `${code} ${message}`;
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { only: { type: 'string' } },
    allowPositionals: true,
  });
  const wanted = new RegExp(values.only ?? '');
  const inputs =
    positionals.length > 0
      ? positionals.map((path) => ({ title: path, path, mustHaveLines: true }))
      : [
          ...Array.from(builtObjects(wanted), (input) => ({ ...input, mustHaveLines: true })),
          ...rustLibraries()
            .filter(({ title }) => wanted.test(title))
            .map((input) => ({ ...input, mustHaveLines: false })),
        ];
  mkdirSync(CACHE, { recursive: true });
  for (const { title, path, mustHaveLines } of inputs) {
    const complain = (problem: string) => {
      console.log(`${title}: ${problem}`);
      process.exitCode = 1;
    };
    const runsBefore = compared.get('runs');
    for await (const { library } of objectsIn(path))
      for await (const problem of compareObject(library)) complain(problem);
    if (mustHaveLines && compared.get('runs') === runsBefore) complain('no lines were compared');
  }
  for (const [what, total] of compared) console.log(`${total} ${what}`);
}

void main();
