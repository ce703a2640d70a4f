import { expect, test } from 'vitest';
import { bytes, zeros } from '../builders/bytes';
import { elf } from '../builders/elf';
import { car, header, oar, omni } from '../builders/omni';
import { codesOf, decode, filesOf, propertiesOf } from '../support/decode';

const files = [
  { name: 'a=b: größe.txt', data: bytes(header('filename=fake', 'size=9')) },
  { name: 'empty', data: zeros(0) },
  { name: 'last', data: bytes('end') },
];
const item = (...lines: string[]) => bytes(omni([]), header(...lines));

test('unknown keys are kept, and an item without data has no size', async () => {
  const library = await decode(omni([{ name: 'planned.oc' }], ['platforms=linux', 'x-origin=here']));
  expect(propertiesOf(library)).toEqual({ version: 1, platforms: 'linux', 'header.x-origin': 'here' });
  expect([...library.members]).toMatchObject([{ name: 'planned.oc', size: null }]);
});

test.each([
  ['as it should be', {}, []],
  ['with the offsets that its writer gets wrong', { writerBug: true }, ['OMN3606']],
  ['with length-prefixed lines', { lengthPrefixed: true }, []],
])('a core archive %s gives the right bytes', async (_, options, codes) => {
  const library = await decode(car(files, options));
  expect([library.format, filesOf(library)]).toEqual(['car', files]);
  expect(library.diagnostics.map(({ code }) => code)).toEqual(codes);
});

test('an empty .oar is valid, and so are two joined', async () => {
  expect(await decode(zeros(0), 'x.oar')).toMatchObject({ format: 'oar', diagnostics: [] });
  expect(filesOf(await decode(bytes(oar(files), oar(files))))).toEqual([...files, ...files]);
});

test('text with keys in it is no archive', async () => {
  expect((await decode(bytes('size=10\nfilename=x\n'))).format).toBe('unknown');
});

test.each<[string, Uint8Array, string[]]>([
  ['a wrong magic', bytes('NOPE=1\0\0'), ['OMN3508']],
  ['version 2', bytes(header('OMNI=2')), ['OMN3509']],
  ['a cut header', bytes(omni([]), 'file-name=a'), ['OMN3510']],
  ['cut data', item('file-name=a', 'data-length=99999999999999999999'), ['OMN3511']],
  ['a signed length', item('file-name=a', 'data-length=-1'), ['OMN3512']],
  ['two lengths', item('file-name=a', 'data-length=0', 'data-length=1'), ['OMN3512', 'OMN3601']],
  ['too many lines', item(...Array(2000).fill('a=b')), ['OMN3513']],
  ['a line without separator', item('file-name=a', 'oops'), ['OMN3600']],
  ['a megabyte of stray NULs', bytes(omni([]), zeros(1 << 20)), ['OMN3602']],
  ['an object in a platform-independent library', omni([{ name: 'a.o', data: elf() }]), ['OMN3603']],
  [
    'an object in a platform-dependent library',
    omni([{ name: 'a.o', data: elf() }], ['platform-dependent=1']),
    [],
  ],
  ['a length in the file header', omni([], ['data-length=4']), ['OMN3604']],
  ['no name', item('type=embed-data'), ['OMN3605']],
])('%s', async (_, data, codes) => {
  expect(await codesOf(data, 'x.ocl')).toEqual(codes);
});
