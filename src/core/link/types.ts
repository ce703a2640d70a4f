// What a link check takes from its host, and what it gives back.
import type { ByteRange } from '../bytes/source';
import type { Decoder } from '../decode/decoder';
import { outermostRange, type NestedFile } from '../decode/nested-files';
import { diagnose, type Diagnostic, type Fault } from '../model/diagnostic';
import type { Library } from '../model/library';
import { linkFaults } from '../model/link-faults';
import type { DynamicSymbol, ObjectFile, ObjectSymbol } from '../model/object';

/** A file that takes part in a link. */
export interface LinkFile {
  /** The file's name as the user gave it. */
  name: string;
  /** Identifies the file however it was named, as its real path or URI does. */
  address: string;
  library: Library;
}

/** How a link check reaches further files. */
export interface LinkHost {
  decoder: Decoder;
  /** Opens a path as the linker would, from the folder of the link. Gives undefined if there is no such file. */
  open(path: string): Promise<LinkFile | undefined>;
  /** Opens such a path only while `visit` runs, and only if there is such a file. */
  peek(path: string, visit: (file: LinkFile) => Promise<void>): Promise<void>;
  /** The names in a folder, or undefined if there is no such folder. */
  list(folder: string): Promise<string[] | undefined>;
  /** Opens a path that the thin archive or linker script `by` names. Gives undefined if there is no such file. */
  openNamed(path: string, by: LinkFile): Promise<LinkFile | undefined>;
  /** Visits the libraries that the user may have meant to include, to find hints for undefined symbols. */
  eachNearby(visit: (file: LinkFile) => Promise<void>): Promise<void>;
}

/** An object in the link, which is either an input itself or a member of a library. */
export interface LinkObject extends NestedFile {
  /** The object's name in messages, such as "main.o" or "libc.a(printf.o)". */
  displayName: string;
  /** The name of the input that the object is, or is a member of. */
  input: string;
  /** The file that holds the object's bytes. For a member of a thin archive, this is not the input. */
  file: LinkFile;
  object: ObjectFile;
}

/** The name of a member without that of its library, or the name of an object that is an input itself. */
export function memberNameOf({ displayName, input }: LinkObject): string {
  return displayName.startsWith(`${input}(`) ? displayName.slice(input.length + 1, -1) : displayName;
}

/** The symbols of an object, made as cheaply as its format can. */
export function linkerSymbolsOf({
  symbols,
  undocumentedSymbols,
  storedSymbols,
}: ObjectFile): ObjectFile['symbols'] {
  return (!storedSymbols && undocumentedSymbols) || symbols;
}

/** A definition or reference, with the object or shared library that has it. */
export interface SymbolInFile {
  owner: LinkObject;
  symbol: DynamicSymbol;
}

export interface SymbolInObject extends SymbolInFile {
  symbol: ObjectSymbol;
  /** The symbol's position in the owner's symbols. */
  position: number;
}

export interface LinkFinding extends Diagnostic {
  /** The file that the offset refers to. It is absent for a finding about the command. */
  file?: LinkFile;
  /** On a reason why Libscope cannot tell: set if the unknown could only break the link, and never mend it. */
  canOnlyBreak?: boolean;
}

/** A member that was pulled into the link, and why. */
export interface LoadedMember {
  member: LinkObject;
  /** The symbol that it was pulled in for. It is absent if the member came only because its whole library did. */
  symbol?: string;
  /** The reference or common symbol that asked for the member. */
  neededBy?: SymbolInFile;
  /** What asked for the member if no file did, such as an option. */
  requestedBy?: string;
}

export interface UndefinedSymbol {
  symbol: string;
  neededBy: SymbolInFile[];
  /** The option, script or directive that requires the symbol. */
  requestedBy?: string;
  /** The likely cause, where there is evidence for one. */
  hint?: string;
  /** The runtime library that a compiler driver would add for it, such as "C". */
  runtime?: string;
}

export interface DuplicateSymbol {
  symbol: string;
  definedBy: SymbolInObject[];
}

export type LinkVerdict = 'links' | 'fails' | 'unknown';

/** Makes a finding for a range of an object, at the offsets of the file that holds the object. */
export function findingAt(fault: Fault, owner: LinkObject, range: ByteRange, message: string): LinkFinding {
  const { offset, size } = outermostRange(owner, range);
  return { ...diagnose(fault, offset, size, message), file: owner.file };
}

export function findingOnFile(fault: Fault, file: LinkFile, message: string): LinkFinding {
  return { ...diagnose(fault, 0, Math.min(1, file.library.source.size), message), file };
}

export function findingOnCommand(fault: Fault, message: string): LinkFinding {
  return diagnose(fault, 0, 0, message);
}

/** A reason why the link could turn out either way. */
export function doubt(message: string): LinkFinding {
  return findingOnCommand(linkFaults.cannotTell, message);
}

/** A reason why a link that seems sound could fail. It does not call any fault into question. */
export function risk(message: string): LinkFinding {
  return { ...doubt(message), canOnlyBreak: true };
}
