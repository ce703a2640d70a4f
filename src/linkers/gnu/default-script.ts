// What GNU ld's built-in linker scripts keep and define.

export const EH_FRAME_SECTIONS = /^\.eh_frame$/;
