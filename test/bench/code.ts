import { execFileSync } from 'node:child_process';
import { CLI, findProgram } from '../harness/files';
import { node, script, tool } from './command-line';
import { input, numbered } from './inputs';
import { alternate, ratio } from './report';

const TOOLS = ['clang-19', 'llvm-dis-19', 'llvm-objdump-19'];

const source = () =>
  script(
    'many.c',
    numbered(
      31_000,
      (name) => `struct ${name} { int key; double weight; }; int report(const char *, double);
      double ${name}(struct ${name} *list, int count) {
        double total = 0;
        for (int at = 0; at < count; at++) total += list[at].key % 3 ? list[at].weight * at : report("${name}", total);
        return total > 100 && count > 4 ? total / count : -total;
      }\n`,
    ).join(''),
  );

const compiled = (name: string, ...flags: string[]) =>
  input(name, (path) => void execFileSync(TOOLS[0], ['-c', ...flags, source(), '-o', path]));

export const hasCompiler = () => TOOLS.every((each) => findProgram(each));
export const largeModule = () => compiled('many.bc', '-emit-llvm', '-fno-discard-value-names');
export const largeObject = () => compiled('many.o');

export async function code() {
  if (!hasCompiler()) return console.log(`Skipped what needs ${TOOLS.join(', ')}.`);
  const [module, object] = [largeModule(), largeObject()];
  const [start, one, whole, dis, machine, objdump] = await alternate(
    3,
    node(script('empty.js', '')),
    node(CLI, 'disasm', module, 'item_20000'),
    node(CLI, 'disasm', module),
    tool(TOOLS[1], module, '-o', '-'),
    node(CLI, 'disasm', object),
    tool(TOOLS[2], '-d', object),
  );
  ratio('one function / its whole module of 26 MB', one - start, whole - start, 0.2);
  ratio('disasm, that module / llvm-dis', whole - start, dis, 3);
  ratio('disasm, its ELF object / llvm-objdump -d', machine - start, objdump, 3);
}
