import { utcTime, visible } from '../core/base/text';
import { registry } from '../formats';
import { showLibrary, type Command } from './command';

export const list: Command = {
  usage: '[--long] FILE',
  summary: 'Print the member names in stored order',
  operands: { min: 1, max: 1 },
  options: { long: { type: 'boolean', help: 'add size, time and kind' } },
  run: (invocation) =>
    showLibrary(invocation, (library) => {
      const { out, options } = invocation;
      for (let position = 0; position < library.members.length; position++) {
        const member = library.members.at(position)!;
        if (options.long) {
          const time = member.time === undefined ? '-' : utcTime(member.time);
          out.write(
            `${String(member.size ?? '-').padStart(10)}  ${time.padEnd(23)}  ${registry.memberKind(library, member).title.padEnd(19)}  `,
          );
        }
        out.write(`${visible(member.name)}\n`);
      }
    }),
};
