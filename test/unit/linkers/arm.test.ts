import { expect, test } from 'vitest';
import { integers } from '../builders/bytes';
import { alf, aof } from '../builders/chunk';
import { acornLibrary, acornUnit, unit } from '../builders/linking';
import { checkCommand, CLEAN } from '../support/link-command';

const BRANCH_TO_FIRST_SYMBOL = 0x8f000000;
const WEAK_REFERENCE = 0x12;
const THUMB_DEFINITION = 0x1003;

/** The entry area calls the first of `uses`, and no relocation refers to the others. */
const start = (uses: string[], more: Parameters<typeof aof>[0] = {}) =>
  aof({
    isEntry: true,
    defines: [],
    uses,
    content: integers().u32(0xe92d4000, 0xebfffffd, 0xe8fd8000),
    relocations: [BRANCH_TO_FIRST_SYMBOL],
    ...more,
  });

const FILES = {
  'start.o': start(['work']),
  'again.o': start(['work']),
  'idle.o': start(['work', '_main']),
  'under.o': start(['_leaf']),
  'bounds.o': start(['C$$zidata$$Base', 'Image$$ZI$$Limit']),
  'region.o': start(['Image$$ROM$$Base']),
  'asks.o': start(['work'], { moreSymbols: [['Lib$$Request$$my$$_h.32l', WEAK_REFERENCE, 0]] }),
  'weak.o': start(['leaf'], { moreSymbols: [['helper', WEAK_REFERENCE, 0]] }),
  'work.o': acornUnit('work'),
  'leaf.o': acornUnit('leaf'),
  'dead.o': acornUnit('dead', 'nowhere'),
  'thumb.o': aof({ defines: [], uses: [], relocations: [], moreSymbols: [['work', THUMB_DEFINITION, 0]] }),
  'top.lib': acornLibrary({ work: ['helper'], leaf: [] }),
  'middle.lib': acornLibrary({ helper: ['leaf'] }),
  'big.lib': alf([{ name: 'b', data: aof({ bigEndian: true }), symbols: ['start'] }], { bigEndian: true }),
  'libs/my_h.32l': acornLibrary({ work: [] }),
  'elf.o': unit(),
  'notes.txt': 'No object.\n',
  'inputs.via': 'start.o\r\n-DUPOK work.o top.lib(o.leaf, O.W*) middle.lib',
  'loop.via': '-via loop.via',
  'o/start,ffd': start(['work']),
  'Lib/o/Top': acornLibrary({ work: [] }),
};

test.each([
  ['start.o top.lib middle.lib -aif -reloc -ro-base 0 -o app', 'links', CLEAN],
  ['start.o top.lib', 'fails', /undefined helper .*middle\.lib/],
  ['start.o work.o dead.o', 'fails', /undefined nowhere/],
  ['start.o work.o dead.o -remove', 'links', CLEAN],
  ['work.o dead.o -remove', 'fails', /undefined nowhere/],
  ["work.o dead.o -remove -entry '0+WORK.o(C$$code)'", 'links', CLEAN],
  ['idle.o work.o', 'fails', /undefined _main .*C library/],
  ['idle.o work.o -remove', 'links', CLEAN],
  ['start.o work.o work.o', 'links', CLEAN],
  ['start.o work.o ./work.o', 'fails', /duplicate work/],
  ['start.o work.o ./work.o -dupok', 'links', CLEAN],
  ['start.o again.o work.o', 'fails', /both have an ENTRY/],
  ['work.o', 'links', /no entry point/],
  ['work.o -aif', 'fails', /no entry point/],
  ['work.o -entry 0x8000', 'links', CLEAN],
  ['work.o -entry 0x8000 -aif', 'fails', /not in the image/],
  ['work.o -entry work', 'fails', /takes an address/],
  ['start.o -aof', 'links', CLEAN],
  ['under.o leaf.o -match 0x1', 'links', CLEAN],
  ['under.o top.lib -match 0x1', 'fails', /undefined _leaf/],
  ['start.o leaf.o -u leaf', 'links', CLEAN],
  ['start.o work.o -unresolved stub', 'fails', /"stub"/],
  ['bounds.o', 'links', CLEAN],
  ['region.o', 'fails', /scatter file/],
  ['asks.o -libpath libs', 'links', CLEAN],
  ['asks.o -libpath libs -noscanlib', 'fails', /undefined work/],
  ["start.o 'top.lib(*)' middle.lib", 'links', CLEAN],
  ["start.o top.lib 'top.lib(o.work)' middle.lib", 'fails', /duplicate work/],
  ['-via inputs.via', 'links', CLEAN],
  ['-via loop.via', 'unknown', /without end/],
  ["start.o work.o -first 'work.o(C$$code)'", 'links', CLEAN],
  ["start.o work.o -last 'work.o(Vectors)'", 'fails', /has no area "Vectors"/],
  ['start.o work.o -first work.o', 'fails', /more than one area/],
  ['start.o work.o -rw-base 0x8004', 'fails', /overlap/],
  ['start.o thumb.o', 'fails', /interwork/],
  ['start.o work.o big.lib', 'fails', /byte order/],
  ['start.o work.o notes.txt', 'fails', /not a library or object/],
  ['start.o work.o -rem', 'fails', /no option "-rem"/],
  ['start.o work.o -aif -elf', 'fails', /no output format/],
  ['start.o work.o -scatter map.scf', 'unknown', /-scatter/],
  ['--cpu Cortex-M4 start.o', 'unknown', /Keil/],
  ['elf.o -rwpi', 'unknown', /later toolkit/],
])('armlink %s: %s', async (args, verdict, findings) => {
  expect(await checkCommand(FILES, `armlink ${args}`)).toMatchObject({
    verdict,
    findings: expect.stringMatching(findings),
  });
});

test('armlink keeps only the areas that the entry point reaches', async () => {
  const { kept } = await checkCommand(FILES, 'armlink start.o work.o dead.o -remove');
  expect(kept).toEqual({ 'start.o': 12, 'work.o': 8, 'dead.o': 0 });
});

test.each([
  ['link -aif -o !RunImage o.start o.work', 'links', CLEAN],
  ['Link o.start @.lib.top.o', 'links', CLEAN],
  ['link -o app o.start o.dead', 'fails', /undefined work/],
  ['link -o app o.start o.absent', 'fails', /"o\.absent" was not found/],
  ['link -o app o.work', 'fails', /no entry point/],
  ['link -o app o.start C:o.stubs', 'unknown', /C\$Path/],
  ['link -o app o.start ADFS::4.$.o.stubs', 'unknown', /RISC OS machine/],
  ['link -o app o.start o.work o.dead', 'unknown', /"nowhere"/],
  ['link -o app o.start top/lib middle/lib', 'unknown', /-rescan/],
  ['link -o app o.start top/lib middle/lib top/lib', 'links', CLEAN],
  ['drlink -rescan o.start top/lib middle/lib', 'links', CLEAN],
  ['drlink o.weak o.leaf middle/lib', 'unknown', /weak reference/],
  ['drlink -edit edits o.start o.work', 'unknown', /-edit/],
])('%s: %s', async (command, verdict, findings) => {
  expect(await checkCommand(FILES, command)).toMatchObject({
    verdict,
    findings: expect.stringMatching(findings),
  });
});
