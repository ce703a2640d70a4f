// The view types and URI schemes that Libscope registers. VS Code stores them with open tabs, so they never change.
//
// The rest of this folder is what several features share: URIs (`uris.ts`, `addresses.ts`, `named-paths.ts`), safe
// display of a file's text (`labels.ts`, `markdown.ts`, `symbol-*.ts`), and small wrappers of VS Code's API.

/** The editor that is the default for the file names that libraries usually have. */
export const VIEW_TYPE = 'libscope.editor';
/** `libscope.anyFile` is the same editor, offered in "Reopen With" for any file name. */
export const VIEW_TYPES = [VIEW_TYPE, 'libscope.anyFile'];
/** The panel that shows what the program of a link check would weigh. */
export const PROGRAM_VIEW_TYPE = 'libscopeProgramSize';
/** The panel that shows the verdict on two builds of a library. */
export const COMPARISON_VIEW_TYPE = 'libscopeComparison';

/** The scheme of a library's members, and of its metadata, served as read-only files. */
export const MEMBER_SCHEME = 'libscope';
/** The scheme of a library's text listing. */
export const LISTING_SCHEME = 'libscope-listing';
/** The scheme of an object's disassembly or IR. */
export const CODE_SCHEME = 'libscope-code';
/** The scheme of a link check's report. */
export const LINK_SCHEME = 'libscope-link';

/** The schemes of the text documents that Libscope makes. */
export const TEXT_SCHEMES = [LISTING_SCHEME, CODE_SCHEME, LINK_SCHEME];

/** The file extension of each kind of text document, which decides its language in VS Code, and so its grammar. */
export const TEXT_EXTENSIONS = {
  listing: 'libscope',
  linkReport: 'link-check',
  ir: 'llvm-ir',
  armasm: 'arm-code',
  assembly: 'disasm',
  bytecode: 'wasm-code',
};
