// Links small firmware with linker scripts whose memory, symbols and KEEPs vary at random.
import { join } from 'node:path';
import { CACHE, findProgram, writeFiles } from '../../harness/files';
import { findLlvm } from '../compare-llvm/tools';
import { build, Dice, VerdictTally } from './verdicts';

const COMPILER = 'arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb';
const SOURCES = {
  'start.c': `extern char _sdata, _sidata, _ebss, _estack; int main(void);
    void reset(void) { _sdata = _sidata + _ebss; main(); }
    __attribute__((weak)) void tick(void) {}
    __attribute__((section(".vectors"))) void *const vectors[] = { &_estack, reset, tick };`,
  'plain.c':
    'char buffer[3000]; int table[200] = { 1 }; const char text[1500] = "x"; int main(void) { return buffer[table[0]] + text[table[1]]; }',
  'printing.c': '#include <stdio.h>\nint main(void) { return printf("%d", 1); }',
  'tick.c': 'int absent(void); void tick(void) { absent(); }',
  'spare.c': 'int absent(void); int spare(void) { return absent(); } char unused[5000];',
  'orphan.c':
    '__attribute__((used, section(".settings"))) const char settings[900] = "x"; __attribute__((section(".fast"))) char fast[700];',
};

function scriptOf(dice: Dice) {
  const perhaps = (text: string, odds = 2) => (dice.below(odds) > 0 ? text : '');
  const vectors = dice.pick(['KEEP(*(.vectors))', 'KEEP(*start.o(.vectors))', '*(.vectors)']);
  return `${perhaps('ENTRY(reset)', 5)}
    MEMORY { FLASH (rx) : ORIGIN = 0x08000000, LENGTH = ${dice.pick(['2K', '3K', '4K', '8K', '32K', '1M', '1M'])}
             RAM (rwx) : ORIGIN = 0x20000000, LENGTH = ${dice.pick(['3K', '4K', '6K', '10K', '64K', '64K'])} }
    ${perhaps(dice.pick(['_estack = ORIGIN(RAM) + LENGTH(RAM);', 'PROVIDE(_estack = 0x20001000);']), 9)}
    heap_size = DEFINED(heap_size) ? heap_size : ${dice.pick(['0x200', '0x800'])};
    SECTIONS {
      .vectors : { ${vectors} ${dice.pick(['. = ALIGN(4);', '. = 0x100;', '', '', '. = 8;'])} } > FLASH
      .text : { *(.text .text.*) ${perhaps('*(SORT(.rodata*))', 4)} ${perhaps('KEEP(*(.settings))')} } ${perhaps('> FLASH', 6)}
      ${perhaps('.ARM.exidx : { __exidx_start = .; *(.ARM.exidx*) __exidx_end = .; } > FLASH')}
      _sidata = LOADADDR(.data);
      ${dice.pick(['.data : { _sdata = .; *(.data*) } > RAM AT> FLASH', '.data : AT(ADDR(.text) + SIZEOF(.text)) { _sdata = .; *(.data*) } > RAM'])}
      .bss (NOLOAD) : { *(.bss*) *(COMMON) _ebss = .; } > RAM
      ${perhaps('.heap : { . = ALIGN(8); PROVIDE(end = .); . += heap_size; } > RAM', 4)}
      ${dice.pick(['', '', '/DISCARD/ : { *(.ARM.exidx*) }', '/DISCARD/ : { *(.fast) libc.a(*) }', '/DISCARD/ : { *(.rodata*) }'])}
    }
    ${dice.below(3) === 0 ? 'ASSERT(_ebss + 1K <= ORIGIN(RAM) + LENGTH(RAM), "no room for the stack")' : ''}`;
}

export async function firmwareDifferences(rounds: number) {
  if (!findProgram('arm-none-eabi-gcc')) return 0;
  const folder = writeFiles(join(CACHE, 'compare-link', 'firmware'), SOURCES);
  build(
    `${COMPILER} -c -Os -ffunction-sections -fdata-sections *.c; arm-none-eabi-ar rcs libtick.a tick.o`,
    folder,
  );
  const tally = new VerdictTally();
  const dice = new Dice();
  const lld = findLlvm('ld.lld');
  for (let round = 0; round < rounds; round++) {
    const script = `board${round}.ld`;
    writeFiles(folder, { [script]: scriptOf(dice) });
    const extras = dice.some(['spare.o', 'orphan.o', 'orphan.o', 'tick.o', 'libtick.a'], 2).join(' ');
    const removes = dice.below(3) > 0;
    const library = dice.pick(['', '--specs=nosys.specs', '--specs=nano.specs --specs=nosys.specs']);
    const command =
      lld && dice.below(4) === 0
        ? `${lld} ${removes ? '--gc-sections' : ''} start.o plain.o`
        : `${COMPILER} -nostartfiles ${library} ${removes ? '-Wl,--gc-sections' : ''} start.o ${dice.pick(['plain.o', 'plain.o', 'printing.o'])}`;
    await tally.compare(`${command} ${extras} -T ${script} -o out`, folder);
  }
  return tally.print('Firmware with random linker scripts');
}
