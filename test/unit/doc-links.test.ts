import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn } from '../harness/files';

const PAGES = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs', (path) => path.endsWith('.md'))];

const proseOf = (page: string) => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');

/** The anchors that GitHub and VS Code make of a page's headings. */
const anchorsOf = (page: string) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function linksOf(page: string) {
  const withoutCode = proseOf(page).replace(/`[^`\n]*`/g, '');
  return Array.from(
    withoutCode.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ([link, path, anchor]) => ({
      link,
      target: path ? resolve(dirname(page), path) : resolve(page),
      anchor,
    }),
  );
}

test.each(PAGES)('every link and picture of %s leads somewhere', (page) => {
  const broken = linksOf(page).filter(
    ({ target, anchor }) =>
      !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor)),
  );
  expect(broken.map(({ link }) => link)).toEqual([]);
});

test("the manual's index or the README leads to every page", () => {
  const listed = ['README.md', 'docs/README.md'].flatMap(linksOf).map(({ target }) => target);
  expect(PAGES.slice(1).filter((page) => !listed.includes(resolve(page)))).toEqual([]);
});
