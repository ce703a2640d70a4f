import { expect, test } from 'vitest';
import { createDemangle } from '../../../../src/core/analysis/demangle';
import { identifierOf } from '../../../../src/core/analysis/symbol-names';
import { BUMP } from '../../builders/samples';

test('Rust and C++ names are demangled, and others left alone', async () => {
  const demangle = await createDemangle();
  const names = [BUMP, `_${BUMP}`, '_RNvC7counter5reset', '_ZN3BoxIiE3getEv', '_Znonsense', '_R_Swap'];
  expect(names.map(demangle)).toEqual([
    'counter::bump',
    'counter::bump',
    'counter::reset',
    'Box<int>::get()',
    '_Znonsense',
    '_R_Swap',
  ]);
  expect(
    identifierOf({ name: names[3], kind: '', record: { offset: 0, size: 0 } }, 'Box<a::b>::get(c::d)'),
  ).toBe('get');
});

test('a name that would spell terabytes is left raw, and the demangler lives on', async () => {
  const substitution = (index: number) => `S${index.toString(36).toUpperCase()}_`;
  const bomb = `_Z1f1AIiiE${Array.from({ length: 40 }, (_, index) => `S_I${substitution(index).repeat(2)}E`).join('')}`;
  const demangle = await createDemangle();
  expect([demangle(bomb), demangle(BUMP)]).toEqual([bomb, 'counter::bump']);
});
