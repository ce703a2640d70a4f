import { expect, test } from 'vitest';
import { objectOf } from '../../../src/core/model/contents';
import type { RecordType } from '../../../src/core/model/debug-types';
import { DW_CC, DW_DEFAULTED, DW_FORM, DW_OP } from '../../../src/formats/dwarf/constants';
import { DW_LANGUAGES, dwarfObject, type DwarfEntry } from '../builders/dwarf';
import { decode, task } from '../support/decode';

async function methodsOf(
  methods: Partial<DwarfEntry>[],
  more: Partial<DwarfEntry> = {},
  producer = 'GNU C++17',
) {
  const children = methods.map((method): DwarfEntry => ({ tag: 'subprogram', declaration: true, ...method }));
  const entries: DwarfEntry[] = [
    { tag: 'class_type', id: 'Box', name: 'Box<int>', byte_size: 8, children, ...more },
    { tag: 'const_type', id: 'const', type: { to: 'Box' } },
    { tag: 'reference_type', id: 'reference', type: { to: 'const' } },
  ];
  const library = await decode(dwarfObject({ entries, language: DW_LANGUAGES['C++'], unit: { producer } }));
  const [type] = await (await objectOf(library)!.debugInfo!(task))!.types(task);
  return (type as RecordType).methods!();
}

const copier: Partial<DwarfEntry> = {
  name: 'Box',
  children: [{ tag: 'formal_parameter', type: { to: 'reference' } }],
};

test('virtual functions have their slots, and the destructor is apart', async () => {
  const slot = (index: number) => ({ form: DW_FORM.exprloc, data: [2, DW_OP.constu, index] });
  const methods = await methodsOf([
    { name: '~Box', virtuality: 1, vtable_elem_location: slot(0) },
    { name: 'area', virtuality: 1, vtable_elem_location: slot(2) },
    { name: 'plain' },
  ]);
  expect(methods).toMatchObject({
    virtualFunctions: [{ name: 'area', slot: 2 }],
    hasVirtualDestructor: true,
  });
});

test.each<[Partial<DwarfEntry>[], boolean]>([
  [[{ name: 'Box' }], false],
  [[{ name: '~Box' }], true],
  [[{ name: '~Box', defaulted: DW_DEFAULTED.in_class }], false],
  [[{ name: '~Box', artificial: true }], false],
  [[copier], true],
  [[{ ...copier, deleted: true }], true],
  [
    [
      { ...copier, deleted: true },
      { ...copier, defaulted: DW_DEFAULTED.in_class },
    ],
    false,
  ],
])('whether the functions forbid a bitwise copy %#', async (methods, expected) => {
  expect((await methodsOf(methods)).forbidsBitwiseCopy).toBe(expected);
});

test('a destructor tells nothing if the compiler would not mark it as defaulted', async () => {
  const methods = await methodsOf([{ name: '~Box' }], {}, 'GNU C++17 -gdwarf-4 -gstrict-dwarf');
  expect(methods.forbidsBitwiseCopy).toBeUndefined();
});

test('a recorded calling convention is read', async () => {
  expect((await methodsOf([], { calling_convention: DW_CC.pass_by_reference })).isPassedByAddress).toBe(true);
  expect((await methodsOf([])).isPassedByAddress).toBeUndefined();
});
