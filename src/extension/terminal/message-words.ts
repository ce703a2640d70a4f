// The first test of a terminal's line. It is loaded at activation, and a line that fails it loads no other code.

/** Every message that `linker-messages.ts` knows has one of these words. */
export const MESSAGE_WORDS =
  /undefined |multipl[ey] def|duplicates? |hidden symbol| refer(?:enced|red) |LNK20/i;
