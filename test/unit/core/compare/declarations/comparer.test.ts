import { expect, it } from 'vitest';
import { Cancelled, Task } from '../../../../../src/core/base/task';
import { manifest } from '../../../builders/ar';
import { elf } from '../../../builders/elf';
import { roomod } from '../../../builders/roomod';
import { slib, sushiFunction } from '../../../builders/slib';
import { changesOf, findingsOf, judged } from './findings';

const MODULES = {
  slib: slib({
    version: 6,
    metadata: {
      requires_compiler: '~0.17',
      structs: [{ name: 'Point', fields: [{ name: 'x', type: 'i32' }] }],
      templates: { generic_structs: [{ name: 'Box' }] },
    },
    units: { demo: 'struct Box@(T):\n    T inner\n' },
  }),
  roomod: roomod({
    types: [{ name: 'int' }],
    code: [{ name: 'Draw', parameters: [{ name: 'x', type: 'int' }] }],
  }),
  manifest: manifest(),
};

it('compares only modules, and only those of one language', async () => {
  expect(await findingsOf(MODULES.slib, elf())).toBeUndefined();
  expect(await judged(MODULES.slib, MODULES.roomod)).toMatch(/^BREAKS property Format[^\n]*$/);
});

it.each(Object.entries(MODULES))(
  'takes nothing that is cut off a %s for a breaking change',
  async (_, whole) => {
    for (let size = 0; size < whole.length; size++) {
      const cut = whole.subarray(0, size);
      const changes = [await findingsOf(whole, cut), await findingsOf(cut, whole)].flatMap(
        (found) => found?.changes ?? [],
      );
      expect(
        changes.filter(({ breaking }) => breaking),
        `${size} bytes`,
      ).toEqual([]);
    }
  },
);

it.each(Object.entries(MODULES))('survives any damaged byte in a %s', async (_, whole) => {
  for (let offset = 0; offset < whole.length; offset++) {
    const damaged = Buffer.from(whole);
    damaged[offset]! ^= 0x51;
    await expect(findingsOf(whole, damaged)).resolves.not.toBeNull();
  }
});

it('still finds a change in what can be read of a damaged module', async () => {
  const having = (size: number) => roomod({ types: [{ name: 'A', size }, { name: 'B' }] });
  const { changes, notes } = (await findingsOf(having(4), having(8).subarray(0, -2)))!;
  expect(changes).toMatchObject([{ name: 'A', breaking: true }]);
  expect(notes[0]).toContain('The new version is damaged');
});

it('takes a list of the wrong type for damage, and not for an empty list', async () => {
  expect(await changesOf(slib(), slib({ metadata: { public_functions: 'none' } }))).toEqual([]);
});

it('keeps a message short', async () => {
  const params = Array.from({ length: 30 }, (_, index) => ({ name: `p${index}`, type: 'u8' }));
  const after = slib({ metadata: { public_functions: [sushiFunction('add', { params })] } });
  expect(await judged(slib(), after)).toMatch(/^BREAKS .{200,600}leaves out \d+ further differences/);
});

it('can be cancelled among many declarations', async () => {
  const many = roomod({ code: Array.from({ length: 5000 }, (_, index) => ({ name: `f${index}` })) });
  await expect(findingsOf(many, roomod({}), new Task(AbortSignal.abort()))).rejects.toThrow(Cancelled);
});
