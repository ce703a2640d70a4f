// Keeps the guides true: their commands run on a copy of the examples, and the editor has the commands that they name.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../../src/cli/run';
import { EXAMPLES, ROOT } from '../harness/files';
import { scratch } from './support/command-line';
import { exchangesIn, isShownBy, wordsOf } from './support/transcript';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const GUIDES = readdirSync(join(ROOT, 'docs/guides')).map((name) => `docs/guides/${name}`);
const { contributes } = JSON.parse(read('package.json'));

/** Both streams go into one text, as in a terminal, in the order in which they are flushed. */
async function runInTerminal(args: string[]) {
  let text = '';
  function stream() {
    const pending: string[] = [];
    return {
      write: (more: string) => void pending.push(more),
      flush: () => void (text += pending.splice(0).join('')),
    };
  }
  const status = await run(args, stream(), stream());
  return { status, lines: text === '' ? [] : text.replace(/\n$/, '').split('\n') };
}

test.each([...GUIDES, 'README.md'])('the commands in %s print what it shows', async (page) => {
  const exchanges = exchangesIn(read(page));
  if (GUIDES.includes(page)) expect(exchanges).not.toEqual([]);
  const folder = scratch()();
  cpSync(EXAMPLES, folder, { recursive: true });
  process.chdir(folder);
  onTestFinished(() => process.chdir(ROOT));

  let lastStatus: number | undefined;
  for (const { command, output } of exchanges) {
    if (command === 'echo $?') {
      expect(output, 'the exit status').toEqual([String(lastStatus)]);
      continue;
    }
    const [program, ...args] = wordsOf(command);
    expect(program).toBe('libscope');
    const { status, lines } = await runInTerminal(args);
    lastStatus = status;
    if (!isShownBy(output, lines)) expect(lines, command).toEqual(output);
  }
});

test.each(GUIDES)('what %s has in bold are commands of the editor', (page) => {
  const titles = contributes.commands.map(({ title }: { title: string }) => title);
  const named = [...read(page).matchAll(/\*\*(.+?)\*\*/g)].map(([, title]) => title);
  expect(named).not.toEqual([]);
  expect(named.filter((title) => !titles.includes(title))).toEqual([]);
});

test.each(GUIDES)('the walkthrough has a step for %s', (page) => {
  const name = basename(page, '.md');
  const markdown = `media/walkthrough/${name}.md`;
  const description = expect.stringContaining(`(command:libscope.openExample?%22${name}%22)`);
  expect(contributes.walkthroughs[0].steps).toContainEqual(
    expect.objectContaining({ description, media: { markdown } }),
  );
  expect(existsSync(join(ROOT, markdown))).toBe(true);
});

test.each([
  ['a b c', true],
  ['a … c', true],
  ['… b …', true],
  ['a b', false],
  ['b c', false],
  ['a … b c', false],
  ['… c … a', false],
])('whether "%s" shows the lines a, b and c', (shown, expected) => {
  expect(isShownBy(shown.split(' '), ['a', 'b', 'c'])).toBe(expected);
});
