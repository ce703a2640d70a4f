import { hex, hexDigits, shorten, visible } from '../core/base/text';
import { MemberWalk } from '../core/decode/member-walk';
import { Outline, type Item } from '../core/decode/outline';
import { decoder } from '../formats';
import { showLibrary, type Command } from './command';

function lineOf({ node, offset, size, cut, path, scope }: Item): string {
  const value = node.value === undefined ? '' : `: ${shorten(node.value, 200)}`;
  const meaning = node.meaning === undefined ? '' : ` (${shorten(node.meaning, 200)})`;
  const link = node.link === undefined ? '' : ` -> ${hex(scope.base + node.link)}`;
  return `0x${hexDigits(offset, 8)} ${String(size).padStart(10)}  ${'  '.repeat(path.length - 1)}${visible(node.label + value + meaning)}${link}${cut ? ' [cut short]' : ''}\n`;
}

export const dump: Command = {
  usage: '[--recursive] FILE',
  summary: 'Print the whole outline, with offsets and sizes',
  operands: { min: 1, max: 1 },
  options: { recursive: { type: 'boolean', help: 'include the structure of the members' } },
  run: (invocation) =>
    showLibrary(invocation, (library) => {
      const { out, options, task } = invocation;
      const walk = options.recursive ? new MemberWalk(library, decoder, task) : undefined;
      return new Outline(library, decoder, task).visit((item) => out.write(lineOf(item)), task, walk);
    }),
};
