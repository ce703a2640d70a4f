// A small program for a microcontroller, with its linker script.
import { objectWith } from './link-inputs';

export const FIRMWARE = {
  'start.o': objectWith({
    vectors: { section: '.vectors', uses: ['_estack', 'reset'], size: 256 },
    reset: { uses: ['_ebss', 'end', 'settings', 'buffer'], size: 276 },
    unused: ['absent'],
    settings: { section: '.data', size: 200 },
    buffer: { section: '.bss', size: 1000 },
    junk: { section: '.junk' },
  }),
  'memory.ld': `MEMORY { FLASH (rx) : ORIGIN = 0x08000000, LENGTH = flash_size
                         RAM (rwx) : org = 0x20000000, len = 2K }`,
};

export const firmwareScript = `/* A board. */ OUTPUT_ARCH(i386:x86-64) ENTRY(reset)
  flash_size = 4K;
  INCLUDE memory.ld
  heap_size = DEFINED(heap_size) ? heap_size : 0x100;
  SECTIONS {
    .vectors : ALIGN(4) { KEEP(*(.vectors)) . = 0x100; } > FLASH
    .text : { *(.text .text.*) *(SORT_BY_NAME(.rodata*)) } > FLASH =0xff
    .data : { *(.data*) } > RAM AT> FLASH
    .bss (NOLOAD) : { *(.bss*) *(COMMON) _ebss = .; . += heap_size; PROVIDE(end = .); } > RAM
    .comment 0 : { *(.comment) }
    /DISCARD/ : { *(.junk) }
  }
  PROVIDE(_estack = ORIGIN(RAM) + LENGTH(RAM));
  ASSERT(end + 256 <= ORIGIN(RAM) + LENGTH(RAM), "no room for the stack")`;
