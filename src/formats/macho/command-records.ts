import { hex, hexBytes } from '../../core/base/text';
import { utf8, type Encoding } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import { Cursor, Malformed } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, asOffset, consecutiveNames, type Names } from '../../core/decode/explain';
import { limits } from '../../core/model/limits';
import { faults } from './faults';
import type { MachHeader } from './header';
import { CPU } from './processors';

/** Set in the commands without which a program cannot be loaded. */
const REQUIRED = 0x80000000;
const MAX_TOOLS = 64;

const COMMANDS = consecutiveNames({
  1: `SEGMENT SYMTAB SYMSEG THREAD UNIXTHREAD LOADFVMLIB IDFVMLIB IDENT FVMFILE PREPAGE DYSYMTAB LOAD_DYLIB
    ID_DYLIB LOAD_DYLINKER ID_DYLINKER PREBOUND_DYLIB ROUTINES SUB_FRAMEWORK SUB_UMBRELLA SUB_CLIENT
    SUB_LIBRARY TWOLEVEL_HINTS PREBIND_CKSUM LOAD_WEAK_DYLIB SEGMENT_64 ROUTINES_64 UUID RPATH CODE_SIGNATURE
    SEGMENT_SPLIT_INFO REEXPORT_DYLIB LAZY_LOAD_DYLIB ENCRYPTION_INFO DYLD_INFO LOAD_UPWARD_DYLIB
    VERSION_MIN_MACOSX VERSION_MIN_IPHONEOS FUNCTION_STARTS DYLD_ENVIRONMENT MAIN DATA_IN_CODE SOURCE_VERSION
    DYLIB_CODE_SIGN_DRS ENCRYPTION_INFO_64 LINKER_OPTION LINKER_OPTIMIZATION_HINT VERSION_MIN_TVOS
    VERSION_MIN_WATCHOS NOTE BUILD_VERSION DYLD_EXPORTS_TRIE DYLD_CHAINED_FIXUPS FILESET_ENTRY ATOM_INFO`,
});

const SYSTEMS: Names = {
  1: 'macOS',
  2: 'iOS',
  3: 'tvOS',
  4: 'watchOS',
  5: 'bridgeOS',
  6: 'Mac Catalyst',
  7: 'iOS simulator',
  8: 'tvOS simulator',
  9: 'watchOS simulator',
  10: 'DriverKit',
  11: 'visionOS',
  12: 'visionOS simulator',
};
const TOOLS: Names = { 1: 'clang', 2: 'swift', 3: 'ld', 4: 'lld' };
const PROTECTIONS: Names = { 1: 'read', 2: 'write', 4: 'execute' };

/** Bytes that a command points at. */
export interface PointedTable extends ByteRange {
  label: string;
  about: string;
}

export interface Segment extends ByteRange {
  name: string;
  sectionCount: number;
}

/** What a command tells. `summary` stands beside its name in the outline. */
export interface CommandFacts {
  summary?: string;
  segment?: Segment;
  symbols?: { offset: number; count: number; strings: ByteRange };
  tables?: PointedTable[];
  system?: string;
  minimumVersion?: string;
  linkerOption?: string;
}

export interface CommandHead {
  /** Without "LC_". */
  name: string;
  offset: number;
  size: number;
}

function commandName(code: number): string {
  return code === REQUIRED + 0x22 ? 'DYLD_INFO_ONLY' : (COMMANDS[code & ~REQUIRED] ?? hex(code));
}

export function readCommandHead(c: Cursor): CommandHead {
  const { offset } = c;
  const code = c.u32('Command', 'What this load command is.', (value) => ({
    value: hex(value),
    meaning: `LC_${commandName(value)}`,
  }));
  const size = c.u32('Size', 'The size of the command, and so the way to the next.');
  if (size < 8)
    throw new Malformed(
      offset + 4,
      4,
      `Expected a command size of at least 8 at ${hex(offset + 4)}, found ${size}.`,
      faults.invalid,
    );
  return { name: commandName(code), offset, size };
}

function readVersion(c: Cursor, label: string, about: string): string {
  const text = (value: number): string =>
    `${value >>> 16}.${(value >> 8) & 255}${value & 255 ? `.${value & 255}` : ''}`;
  return text(c.u32(label, about, (value) => ({ value: text(value) })));
}

function readTable(c: Cursor, label: string, about: string, entrySize = 1): PointedTable {
  const offset = c.u32(`${label} offset`, about, asOffset());
  const count = c.u32(
    `${label} ${entrySize === 1 ? 'size' : 'count'}`,
    entrySize === 1 ? 'Its size in bytes.' : 'How many entries it has.',
  );
  return { label, about, offset, size: count * entrySize };
}

/** Text that takes the rest of a command. */
function readRest(c: Cursor, label: string, about: string): string {
  return c.paddedText(label, Math.min(c.left, limits.memberNameBytes), about);
}

function readSegment(c: Cursor, wide: boolean): CommandFacts {
  const name = c.paddedText('Name', 16, "The segment's name. An object has one segment, without a name.");
  c.address(wide, 'Address', 'Where the segment is in memory.');
  c.word(wide, 'Memory size', 'Its size there.');
  const offset = c.word(wide, 'Offset', "Where the segment's bytes start.", asHex);
  const size = c.word(wide, 'File size', 'How many bytes the file has of it.');
  c.u32('Greatest protection', 'What may ever be done with its memory.', asFlags(PROTECTIONS));
  c.u32('First protection', 'What may be done with it after loading.', asFlags(PROTECTIONS));
  const sectionCount = c.u32('Section count', 'How many section headers follow.');
  c.u32('Flags', 'Switches for the loader.', asHex);
  return { summary: name || undefined, segment: { name, offset, size, sectionCount } };
}

function readSymbolTableCommand(c: Cursor): CommandFacts {
  const offset = c.u32('Symbols offset', 'Where the symbol table starts.', asOffset());
  const count = c.u32('Symbol count', 'How many symbols there are.');
  return { symbols: { offset, count, strings: readTable(c, 'Strings', 'The names of the symbols.') } };
}

function readDynamicSymbols(c: Cursor, wide: boolean): CommandFacts {
  for (const sort of ['local', 'defined', 'undefined']) {
    c.u32(`First ${sort} symbol`, 'The symbol table is sorted into three parts, of which this is one.');
    c.u32(`Count of ${sort} symbols`, 'How many symbols that part has.');
  }
  const tables = [
    readTable(c, 'Table of contents', 'Which module of an old dynamic library defines each symbol.', 8),
    readTable(c, 'Modules', 'The modules of an old dynamic library.', wide ? 56 : 52),
    readTable(c, 'References', 'The symbols that each module refers to.', 4),
    readTable(c, 'Indirect symbols', 'The symbol behind each stub and symbol pointer.', 4),
    readTable(c, 'External relocations', 'What the dynamic linker patches with symbols.', 8),
    readTable(c, 'Local relocations', 'What the dynamic linker patches when the image moves.', 8),
  ];
  return { tables };
}

function readBuildVersion(c: Cursor): CommandFacts {
  const code = c.u32('Platform', 'The system that the code is for.', asEnum(SYSTEMS));
  const minimumVersion = readVersion(
    c,
    'Minimum version',
    'The oldest release of that system on which it runs.',
  );
  readVersion(c, 'SDK version', 'The SDK that it was built with.');
  const count = c.u32('Tool count', 'How many tools are listed.');
  for (let index = 0; index < Math.min(count, MAX_TOOLS); index++) {
    c.u32('Tool', 'A tool that built the file.', asEnum(TOOLS));
    readVersion(c, 'Tool version', "That tool's version.");
  }
  const system = code === 0 ? undefined : (SYSTEMS[code] ?? `platform ${code}`);
  return { system, minimumVersion, summary: system && `${system} ${minimumVersion}` };
}

/** The older commands have no simulators: code for a device's system on an Intel processor is for one. */
function readMinimumVersion(c: Cursor, device: string, { cpu }: MachHeader): CommandFacts {
  const minimumVersion = readVersion(
    c,
    'Minimum version',
    'The oldest release of the system on which the code runs.',
  );
  readVersion(c, 'SDK version', 'The SDK that it was built with.');
  const system =
    device !== 'macOS' && (cpu === CPU.x86 || cpu === CPU.x86_64) ? `${device} simulator` : device;
  return { system, minimumVersion, summary: `${system} ${minimumVersion}` };
}

function readLinkerOption(c: Cursor): CommandFacts {
  c.u32('Count', 'How many words the option has.');
  const words: Encoding = (bytes, start, end) => utf8(bytes, start, end).replace(/\0+/g, ' ').trim();
  const option = c.text(
    'Option',
    Math.min(c.left, limits.memberNameBytes),
    'An argument for the linker, such as a library to link.',
    words,
  );
  return { summary: option, linkerOption: option };
}

function readPath(c: Cursor, hasVersions: boolean): CommandFacts {
  const start = c.offset - 8;
  const at = c.u32('Path offset', 'Where in this command the path starts.');
  if (hasVersions) {
    c.u32('Time stamp', 'When the library was built.');
    readVersion(c, 'Current version', "The library's version.");
    readVersion(c, 'Compatibility version', 'The oldest version that can take its place.');
  }
  c.offset = Math.max(c.offset, Math.min(start + at, c.end));
  return { summary: readRest(c, 'Path', 'The path that the command is about.') };
}

const LINK_EDIT_DATA: Record<string, [label: string, about: string]> = {
  CODE_SIGNATURE: ['Code signature', 'Digests of the pages, and who vouches for them.'],
  SEGMENT_SPLIT_INFO: ['Split info', 'What must be patched when the segments move apart.'],
  FUNCTION_STARTS: ['Function starts', 'The address of every function.'],
  DATA_IN_CODE: ['Data in code', 'The ranges of code sections that hold data.'],
  DYLIB_CODE_SIGN_DRS: ['Signing requirements', 'What the signatures of linked libraries must satisfy.'],
  LINKER_OPTIMIZATION_HINT: ['Optimisation hints', 'Sequences of instructions that the linker may shorten.'],
  DYLD_EXPORTS_TRIE: ['Exports', 'The exported symbols, as a trie.'],
  DYLD_CHAINED_FIXUPS: ['Chained fixups', 'The pointers that the dynamic linker fills in.'],
  ATOM_INFO: ['Atoms', 'What lets the linker merge this library into another.'],
};

const MINIMUM_VERSIONS: Record<string, string> = {
  VERSION_MIN_MACOSX: 'macOS',
  VERSION_MIN_IPHONEOS: 'iOS',
  VERSION_MIN_TVOS: 'tvOS',
  VERSION_MIN_WATCHOS: 'watchOS',
};

/** The fields after a command's head. A segment's section headers are left unread. */
export function readCommandBody(c: Cursor, name: string, header: MachHeader): CommandFacts {
  const data = LINK_EDIT_DATA[name];
  if (data) return { tables: [readTable(c, ...data)] };
  const device = MINIMUM_VERSIONS[name];
  if (device) return readMinimumVersion(c, device, header);
  if (/^(ID|LOAD|LOAD_WEAK|LOAD_UPWARD|LAZY_LOAD|REEXPORT)_DYLIB$/.test(name)) return readPath(c, true);
  if (/_DYLINKER$|^RPATH$|^SUB_|^DYLD_ENVIRONMENT$/.test(name)) return readPath(c, false);
  switch (name) {
    case 'SEGMENT':
    case 'SEGMENT_64':
      return readSegment(c, name === 'SEGMENT_64');
    case 'SYMTAB':
      return readSymbolTableCommand(c);
    case 'DYSYMTAB':
      return readDynamicSymbols(c, header.wide);
    case 'BUILD_VERSION':
      return readBuildVersion(c);
    case 'LINKER_OPTION':
      return readLinkerOption(c);
    case 'DYLD_INFO':
    case 'DYLD_INFO_ONLY':
      return {
        tables: ['Rebasing', 'Binding', 'Weak binding', 'Lazy binding', 'Exports'].map((label) =>
          readTable(c, label, 'Instructions for the dynamic linker.'),
        ),
      };
    case 'UUID':
      return {
        summary: hexBytes(c.bytes('UUID', 16, 'Matches the file with its debug companion.')).replaceAll(
          ' ',
          '',
        ),
      };
    case 'MAIN':
      c.address(true, 'Entry point', 'Where in the file the program starts.');
      c.u64('Stack size', 'The size of the main stack; 0 for the default.');
      return {};
    default:
      c.skip('Data', c.left, 'Fields that Libscope does not decode.');
      return {};
  }
}
