// Finds the declarations and source lines of the symbols of an object, or of those in an archive's index.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import type { NestedFile } from '../decode/nested-files';
import { objectOf } from '../model/contents';
import type { DebugInfo } from '../model/debug-info';
import type { Library } from '../model/library';
import { isDefined, isGlobal, type ObjectSymbol } from '../model/object';
import type { SourcePosition } from '../model/source-position';
import { DebugNotes } from './notes';
import { spellDefinition } from './spelling';
import { TextAllowance } from './text-allowance';

export interface SymbolDeclaration {
  /** It is escaped, and absent if the compiler recorded no types. */
  declaration?: string;
  source?: SourcePosition;
}

export interface Declarations {
  /** By the position in the library's `symbols`. */
  bySymbol: ReadonlyMap<number, SymbolDeclaration>;
  notes: DebugNotes;
}

export async function declarationOf(
  symbol: ObjectSymbol,
  info: DebugInfo,
  task: Task,
): Promise<SymbolDeclaration | undefined> {
  if (task.due) await task.pause();
  const definition = isDefined(symbol) ? await info.definitionOf(symbol, task) : undefined;
  return (
    definition && {
      declaration: definition.type && spellDefinition(definition).text,
      source: definition.source,
    }
  );
}

/** The positions of the index's entries by their names, for each member that has any. */
async function indexByMember({ symbols }: Library, task: Task): Promise<Map<number, [string, number][]>> {
  const byMember = new Map<number, [string, number][]>();
  await task.each(symbols.length, (position) => {
    const { name, member } = symbols.at(position)!;
    if (member !== undefined) addTo(byMember, member, [name, position]);
  });
  return byMember;
}

/** Reads an archive's members one at a time, and keeps only text of them. */
export async function declarationsOf(library: Library, decoder: Decoder, task: Task): Promise<Declarations> {
  const bySymbol = new Map<number, SymbolDeclaration>();
  const notes = new DebugNotes();
  const allowance = new TextAllowance();
  async function read(
    file: NestedFile,
    positionOf: (symbol: ObjectSymbol, index: number) => number | undefined,
  ): Promise<void> {
    const object = objectOf(file.library);
    const info = await object?.debugInfo?.(task);
    allowance.grant(file.library.source.size);
    for (let index = 0; info && index < object!.symbols.length; index++) {
      const symbol = object!.symbols.at(index)!;
      const position = positionOf(symbol, index);
      if (position === undefined || !allowance.admitsMore()) continue;
      const declaration = await declarationOf(symbol, info, task);
      allowance.charge(declaration?.declaration ?? '');
      if (declaration) bySymbol.set(position, declaration);
    }
    notes.add(file, info);
    notes.isCutShort = allowance.wasExceeded;
  }

  if (objectOf(library)) await read({ library, path: [] }, (_, index) => index);
  if (library.contents.kind !== 'archive') return { bySymbol, notes };
  const walk = new MemberWalk(library, decoder, task);
  for (const [position, entries] of await indexByMember(library, task)) {
    const member = library.members.at(position);
    if (!member || walk.refusal) continue;
    const positions = new Map(entries);
    const file = { library: await walk.open(library, member), path: [{ library, member, position }] };
    await read(file, (symbol) => (isGlobal(symbol) ? positions.get(symbol.name) : undefined));
  }
  return { bySymbol, notes };
}
