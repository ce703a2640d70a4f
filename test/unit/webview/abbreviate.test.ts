import { expect, test } from 'vitest';
import { withoutTemplateArguments } from '../../../webview/controls/abbreviate';

test.each([
  ['Map<int, List<char> >::find(Key<int> key)', 'Map<…>::find(Key<…> key)'],
  ['bool Box<int>::operator<(int other)', 'bool Box<…>::operator<(int other)'],
  ['Box<int> &operator<<(Box<int> &)', 'Box<…> &operator<<(Box<…> &)'],
  ['fn <Vec<fn() -> u8> as Drop>::drop() -> u8', 'fn <Vec<…> as Drop>::drop() -> u8'],
  ['Cut<int, Sho…', 'Cut<…>'],
])('%s is shortened to %s', (text, expected) => {
  expect(withoutTemplateArguments(text)).toBe(expected);
});
