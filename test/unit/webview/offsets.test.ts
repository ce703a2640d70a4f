import { expect, test } from 'vitest';
import { parseOffset } from '../../../webview/find/offsets';

test.each(['31', '031', '0x1F', '0X1f', '&1f', '$1F', '1Fh', '1f', ' 0x 1F\t', '\u00a031\u200b', '３１'])(
  '%j is offset 31',
  (typed) => {
    expect(parseOffset(typed)).toBe(31);
  },
);

test.each(['', '-1', '1.5', '3,1', '0x', 'ten'])('%j is no offset', (typed) =>
  expect(parseOffset(typed)).toBeUndefined(),
);
