import { expect, test } from 'vitest';
import { toggleRow } from '../../../webview/members/row-selection';

test('toggling a row splits or adds a range', () => {
  expect(toggleRow([[0, 9]], 4)).toEqual([
    [0, 3],
    [5, 9],
  ]);
  expect(toggleRow([[5, 5]], 2)).toEqual([
    [2, 2],
    [5, 5],
  ]);
  expect(toggleRow([[5, 5]], 5)).toEqual([]);
});
