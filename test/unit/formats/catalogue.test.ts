import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { catalogue } from '../../../src/formats';
import { CODES_PAGE, codesPage } from '../../tools/codes-page';

test('each code is defined once', () => {
  const codes = catalogue().map(({ code }) => code);
  expect(codes).toEqual([...new Set(codes)]);
});

test('the page of codes is current; "npm run docs:codes" writes it', async () => {
  expect(readFileSync(CODES_PAGE, 'utf8')).toBe(await codesPage());
});
