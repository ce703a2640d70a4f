import { describe, expect, test } from 'vitest';
import { FIRMWARE, firmwareScript } from '../builders/firmware';
import { checkCommand } from '../support/link-in-memory';

const link = (script: string, command = 'ld -T board.ld --gc-sections start.o') =>
  checkCommand(command, { ...FIRMWARE, 'board.ld': script });
const changed = (from: string, to: string) => {
  expect(firmwareScript).toContain(from);
  return firmwareScript.replace(from, to);
};

describe('a linker script', () => {
  test('defines symbols, keeps sections and discards others', async () => {
    expect(await link(firmwareScript)).toMatchObject({
      verdict: 'links',
      findings: '',
      kept: { 'start.o': 1732 },
    });
  });

  test.each([
    ['KEEP(*(.vectors))', '*(.vectors)', 'links', ''],
    ['*(.text .text.*)', 'KEEP(*start.o(.text.*))', 'fails', '"absent"'],
    ['*(.text .text.*)', 'KEEP(*(EXCLUDE_FILE(*start.o) .text.*)) *(.text.*)', 'links', ''],
    ['PROVIDE(_estack', 'PROVIDE(_other', 'fails', '"_estack"'],
    ['_ebss = .;', '_ebss = missing;', 'fails', '"missing"'],
    ['PROVIDE(end = .);', '', 'fails', 'built-in script defines it'],
    ['*(.junk)', '*(.junk) libnone.a(*)', 'fails', 'libnone.a'],
    ['/DISCARD/', 'OVERLAY', 'unknown', 'OVERLAY'],
    ['INCLUDE memory.ld', 'INCLUDE gone.ld', 'fails', 'gone.ld'],
    ['INCLUDE memory.ld', 'INCLUDE board.ld', 'unknown', 'cannot read'],
    ['ENTRY(reset)', 'ENTRY(begin) EXTERN(reset)', 'links', 'LIB3626'],
    [
      'flash_size = 4K',
      'flash_size = 0x200',
      'fails',
      'region "FLASH", which has 512 bytes, by at least 220 bytes',
    ],
    ['heap_size : 0x100', 'heap_size : 1 << 12', 'fails', 'region "RAM"'],
    ['end + 256 <=', 'end + 4K <=', 'fails', 'no room for the stack'],
    ['. = 0x100;', '. = 8;', 'fails', 'reaches past'],
    ['> RAM AT> FLASH', '> RAM AT> NOWHERE', 'unknown', 'NOWHERE'],
    ['.data :', '.data : AT(ADDR(.text) + 4)', 'fails', 'overlaps'],
  ])('with %s changed to %s: %s', async (from, to, verdict, finding) => {
    const outcome = await link(changed(from, to).replace(to.includes('AT(') ? ' AT> FLASH' : '', ''));
    expect(outcome).toMatchObject({ verdict, findings: finding ? expect.stringContaining(finding) : '' });
  });

  test('a section that kept code uses must not be discarded', async () => {
    const { verdict, findings } = await link(
      firmwareScript.replace('SECTIONS {', '$& /DISCARD/ : { *(.data) }'),
    );
    expect(verdict).toBe('fails');
    expect(findings).toContain('discards');
  });

  test('lld takes a number for the location counter as an address', async () => {
    expect((await link(firmwareScript, 'ld.lld -T board.ld --gc-sections start.o')).findings).toContain(
      'reaches past',
    );
  });

  test('one among the inputs adds to the built-in script', async () => {
    const script = '_estack = 1; _ebss = 2; absent = 3; INPUT(start.o) ENTRY(reset)';
    expect(await link(script, 'ld board.ld')).toMatchObject({ verdict: 'links', findings: '' });
  });

  test.each([
    'x = ' + '('.repeat(1e5),
    'x = 1' + '+1'.repeat(1e5),
    'VERSION ' + '{'.repeat(1e5),
    'SECTIONS { .text : { /*',
  ])('one that never ends is answered: %#', async (script) =>
    expect((await link(script)).verdict).toBe('unknown'),
  );
});
