// Holds the pages of commands and settings against the manifest, so that nothing is added without its description.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

interface Contributions {
  commands: { command: string; title: string }[];
  configuration: { properties: Record<string, { default: unknown }> };
  colors: { id: string }[];
}

const { contributes } = JSON.parse(readFileSync('package.json', 'utf8')) as { contributes: Contributions };

/** The page's text, without the spaces that align its tables. */
const page = (name: string) => readFileSync(`docs/reference/${name}.md`, 'utf8').replace(/ +/g, ' ');

test('commands.md has a row for every command, with its title and id', () => {
  const text = page('commands');
  const rows = contributes.commands.map(({ command, title }) => `| **${title}** | \`${command}\` |`);
  expect(rows.filter((row) => !text.includes(row))).toEqual([]);
});

test('settings.md has every setting with its default, and every colour', () => {
  const text = page('settings');
  const rows = Object.entries(contributes.configuration.properties).map(
    ([name, setting]) => `| \`${name}\` | \`${JSON.stringify(setting.default)}\` |`,
  );
  const colours = contributes.colors.map(({ id }) => `\`${id}\``);
  expect([...rows, ...colours].filter((entry) => !text.includes(entry))).toEqual([]);
});
