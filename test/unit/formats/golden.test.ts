// Refresh with: npm run test:unit -- --update
import { expect, test } from 'vitest';
import { samples } from '../builders/samples';
import { libscope, scratch } from '../support/command-line';

const names = Object.keys(samples) as (keyof typeof samples)[];

test.each(names)('%s matches its golden dump', async (name) => {
  const path = scratch({ [name]: samples[name] })(name);
  const [info, dump] = [await libscope('info', path), await libscope('dump', path)];
  expect([info.err, dump.status]).toEqual(['', 0]);
  await expect(`${info.out}\n${dump.out}`).toMatchFileSnapshot(`../golden/${name}.txt`);
});
