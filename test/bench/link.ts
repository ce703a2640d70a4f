import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { CLI, findProgram } from '../harness/files';
import { staticLink } from '../tools/compare-link/links';
import { PROGRAMS } from '../tools/compare-link/programs';
import { ar } from '../unit/builders/ar';
import { elf } from '../unit/builders/elf';
import { node, script, tool } from './command-line';
import { input, INPUTS } from './inputs';
import { alternate, ratio } from './report';

/** Each member needs the one before it, which costs a linker that rescans its index a pass for each. */
const chain = (count: number) =>
  input(`chain-${count}.a`, () =>
    ar(
      Array.from({ length: count }, (_, index) => ({
        name: `item_${index}.o`,
        data: elf({ defines: [`item_${index}`], uses: [`item_${Math.max(0, index - 1)}`].slice(0, index) }),
        symbols: [`item_${index}`],
      })),
    ),
  );

export async function link() {
  const empty = node(script('empty.js', ''));
  const pulling = (count: number) =>
    node(CLI, 'link', '--json', '--require', `item_${count - 1}`, chain(count));
  const [start, few, many] = await alternate(3, empty, pulling(10_000), pulling(100_000));
  ratio('link, 100,000 members pulled in / 10,000', many - start, few - start, 12);

  if (!findProgram('gcc') || !findProgram('ld')) return console.log('Skipped what needs gcc and GNU ld.');
  const object = input(
    'printing.o',
    (path) => void execFileSync('gcc', ['-c', script('printing.c', PROGRAMS.printing['main.c']), '-o', path]),
  );
  const { args, files } = staticLink([object], 'gcc');
  const [again, ours, theirs] = await alternate(
    9,
    empty,
    node(CLI, 'link', ...files),
    tool('ld', ...args, '-o', join(INPUTS, 'printing')),
  );
  ratio('link, a small program and libc.a / GNU ld', ours - again, theirs, 3);

  if (!findProgram('g++')) return console.log('Skipped what needs g++.');
  const source = script('hello.cc', '#include <iostream>\nint main() { std::cout << "hello"; }');
  const hello = input('hello.o', (path) => void execFileSync('g++', ['-c', source, '-o', path]));
  const command = [hello, '-o', join(INPUTS, 'hello')];
  const [nodeStart, checked, linked] = await alternate(
    15,
    empty,
    node(CLI, 'link', '--command', `g++ '${command.join("' '")}'`),
    tool('g++', ...command),
  );
  ratio('link --command, C++ hello world / g++', checked - nodeStart, linked, 2);
}
