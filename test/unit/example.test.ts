import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtExamples } from './builders/guide-examples';

test.each(Object.keys(builtExamples))('%s is what its builder makes', (path) => {
  const isCurrent = readFileSync(path).equals(builtExamples[path]);
  expect(isCurrent, `${path} is out of date: run "npm run example"`).toBe(true);
});
