// What LLVM's tools say of the lines and inlined calls of one object.
import { llvm } from '../compare-llvm/tools';

export interface Range {
  /** LLVM names the section only in an ELF object. */
  sectionName?: string;
  start: number;
  end: number;
}

export interface Position {
  path: string;
  line: number;
  column: number;
}

interface Entry {
  tag: string;
  depth: number;
  attributes: Map<string, string>;
}

const ROW = /^0x([\da-f]{16}) +(\d+) +(\d+) +(\d+) (.*)$/;
const quoted = (text = '') => /"(.*)"/.exec(text)?.[1].replace(/\\(["\\])/g, '$1');

/** The stretches between neighbouring rows of a sequence, without those of line 0 and the empty ones. */
export function runsInLlvm(path: string) {
  const runs: (Range & Position & { md5?: string })[] = [];
  for (const table of llvm('llvm-dwarfdump', '--debug-line', path).stdout.split(/^debug_line\[/m)) {
    const directories = new Map<string, string>();
    for (const [, index, name] of table.matchAll(/^include_directories\[ *(\d+)\] = (.*)$/gm))
      directories.set(index, quoted(name)!);
    const files = new Map<string, { path: string; md5?: string }>();
    const FILE = /^file_names\[ *(\d+)\]:\n +name: (.*)\n +dir_index: (\d+)(?:\n +md5_checksum: (\w+))?/gm;
    for (const [, index, quotedName, directory, md5] of table.matchAll(FILE)) {
      const name = quoted(quotedName)!;
      const folder = name.startsWith('/') ? undefined : directories.get(directory);
      files.set(index, { path: folder ? `${folder}/${name}` : name, md5 });
    }
    let previous: RegExpExecArray | undefined;
    for (const text of table.split('\n')) {
      const row = ROW.exec(text);
      if (!row) continue;
      if (previous && previous[1] < row[1] && previous[2] !== '0') {
        const [, start, line, column, file] = previous;
        const range = { start: parseInt(start, 16), end: parseInt(row[1], 16) };
        runs.push({ ...range, ...files.get(file)!, line: Number(line), column: Number(column) });
      }
      previous = row[5].includes('end_sequence') ? undefined : row;
    }
  }
  return runs;
}

/** The instructions at which llvm-objdump starts a new line. Unlike a line table's rows, they have a section. */
export function lineStartsInLlvm(path: string) {
  const { stdout } = llvm('llvm-objdump', '--disassemble', '--line-numbers', '--no-show-raw-insn', path);
  const MARK = /^Disassembly of section (.*):$|^; .*:(\d+)\n *([\da-f]+):/gm;
  const starts: { sectionName: string; address: number; line: number }[] = [];
  let sectionName = '';
  for (const [, heading, line, address] of stdout.matchAll(MARK)) {
    if (heading) sectionName = heading;
    else starts.push({ sectionName, address: parseInt(address, 16), line: Number(line) });
  }
  return starts;
}

/** The address of each section, by its name. */
export function addressesInLlvm(path: string) {
  const rows = llvm('llvm-objdump', '--section-headers', path).stdout.matchAll(/^ *\d+ (\S+) +\w+ (\w+)/gm);
  return new Map(Array.from(rows, ([, name, address]) => [name, parseInt(address, 16)]));
}

function entriesIn(path: string) {
  const entries = new Map<number, Entry>();
  for (const text of llvm('llvm-dwarfdump', '--debug-info', '--verbose', path).stdout.split('\n\n')) {
    const [, offset, indent, tag] = /^0x([\da-f]+):( +)(DW_TAG_\w+)/.exec(text) ?? [];
    if (!tag) continue;
    const attributes = new Map<string, string>();
    for (const attribute of text.split(/\n +DW_AT_/).slice(1))
      attributes.set(attribute.slice(0, attribute.indexOf(' ')), attribute.slice(attribute.indexOf('[')));
    entries.set(parseInt(offset, 16), { tag, depth: indent.length, attributes });
  }
  return entries;
}

function rangesOf({ attributes }: Entry): Range[] {
  const listed = attributes.get('ranges')?.matchAll(/\[(0x\w+), (0x\w+)\)(?: "(.*)")?/g);
  if (listed)
    return Array.from(listed, ([, start, end, sectionName]) => ({ sectionName, start: +start, end: +end }));
  const addressIn = (text = '') => Number(/(0x\w+)(?: ".*"(?: \[\d+\])?)?\)\s*$/.exec(text)?.[1]);
  const low = attributes.get('low_pc');
  const high = attributes.get('high_pc');
  const start = addressIn(low);
  const end = addressIn(high) + (high?.startsWith('[DW_FORM_addr') ? 0 : start);
  return [{ sectionName: quoted(low), start, end }];
}

/** The inlined calls that have code. `depth` counts the inlined calls around each. */
export function inlinedCallsInLlvm(path: string) {
  const entries = entriesIn(path);
  const nameOf = ({ attributes }: Entry): string | undefined => {
    const origin = attributes.get('abstract_origin') ?? attributes.get('specification');
    if (attributes.has('name') || !origin) return quoted(attributes.get('name'));
    return nameOf(entries.get(Number((/\{(0x\w+)\}/.exec(origin) ?? /\((0x\w+)/.exec(origin))![1]))!);
  };
  const calls: (Position & { name?: string; depth: number; ranges: Range[] })[] = [];
  const enclosing: Entry[] = [];
  for (const entry of entries.values()) {
    while (enclosing.length > 0 && enclosing.at(-1)!.depth >= entry.depth) enclosing.pop();
    if (entry.tag !== 'DW_TAG_inlined_subroutine') continue;
    const number = (name: string) => Number(/\((\w+)\)/.exec(entry.attributes.get(name) ?? '(0)')![1]);
    const ranges = rangesOf(entry).filter(({ start, end }) => start < end);
    if (ranges.length === 0) continue;
    const path = quoted(entry.attributes.get('call_file')) ?? '';
    const position = { path, line: number('call_line'), column: number('call_column') };
    calls.push({ name: nameOf(entry), depth: enclosing.length, ranges, ...position });
    enclosing.push(entry);
  }
  return calls;
}
