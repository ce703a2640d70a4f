// Decides where in the tree of sizes a piece belongs: under its section, its namespaces or its source file.
import { fullPathOf } from '../debug/source-path';
import { outermostRange, pathName, type NestedFile } from '../decode/nested-files';
import type { Demangle } from '../demangle';
import { scopesOf } from '../demangle/name-parts';
import type { SizeLocation, SizePart } from './part';
import type { SizePiece } from './piece';

const NO_SOURCE = '(no source file)';
const NO_NAMESPACE = '(no namespace)';
const DEEPEST_NAMESPACE = 4;

/** Adds a piece of the file `owner` to a tree. */
export type AddPiece = (piece: SizePiece, owner: NestedFile) => void;

export function locationOf(placed: NestedFile, { range, symbol }: SizePiece): SizeLocation {
  const { path } = placed;
  // A `SymbolAddress` reaches only one level into a library, so a symbol that lies deeper is located by its bytes.
  if (symbol !== undefined && path.length <= 1)
    return { kind: 'symbol', symbol, inMember: path[0]?.position };
  const { offset, size } = outermostRange(placed, range);
  return { kind: 'bytes', offset, size };
}

/** The levels of the tree are the kind of section, the section's name, and the member. */
export function groupBySection(whole: SizePart): AddPiece {
  return (piece, owner) => {
    const location = locationOf(owner, piece);
    const section = whole.part(piece.kind).part(piece.name).addUpwards(piece, location);
    if (piece.isSection && owner.path.length > 0) section.part(pathName(owner)).add(piece, location);
  };
}

/** The levels of the tree are the file that defines the symbol, and the symbol. */
export function groupBySource(whole: SizePart, demangle: Demangle): AddPiece {
  function partOf({ name, symbol, sourceFile }: SizePiece): SizePart {
    if (symbol === undefined) return whole.part(name);
    const file = sourceFile
      ? whole.part(sourceFile.name, `/${fullPathOf(sourceFile)}`)
      : whole.part(NO_SOURCE);
    return file.part(demangle(name));
  }
  return (piece, owner) => partOf(piece).addUpwards(piece, locationOf(owner, piece));
}

/** The levels of the tree are the namespaces, and then the symbol. `ownCrate` is the library's own namespace. */
export function groupBySymbol(whole: SizePart, demangle: Demangle, ownCrate: string | undefined): AddPiece {
  // Many members define the same inline functions, whose names need not be split again. Most other names come only
  // once, and a map of them all would cost more than it saves.
  const repeated = new Map<string, SizePart>();
  // Neighbouring symbols mostly share their namespaces, which spares making and looking up their keys.
  const lastGroups: SizePart[] = [];
  function groupIn(parent: SizePart, scope: string, depth: number): SizePart {
    const last = lastGroups[depth];
    if (last?.parent === parent && last.name === scope) return last;
    return (lastGroups[depth] = parent.part(scope, `${scope}::`));
  }

  function partOf({ name: storedName, symbol }: SizePiece): SizePart {
    if (symbol === undefined) return whole.part(storedName);
    let part = repeated.get(storedName);
    if (part) return part;
    const name = demangle(storedName);
    const scopes = scopesOf(name, ownCrate).slice(0, DEEPEST_NAMESPACE);
    if (scopes.length === 0) scopes.push(NO_NAMESPACE);
    part = scopes.reduce(groupIn, whole).part(name);
    if (part.kind !== undefined) repeated.set(storedName, part);
    return part;
  }
  return (piece, owner) => partOf(piece).addUpwards(piece, locationOf(owner, piece));
}
