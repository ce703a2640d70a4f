// Searches every library, object and shared library of the workspace for the definitions of a symbol. The files are
// read anew each time: they have usually just been rebuilt, and the symbol index has neither objects nor local symbols.
import type * as vscode from 'vscode';
import { addTo } from '../../core/base/sequence';
import { Cancelled, type Task } from '../../core/base/task';
import { compareText } from '../../core/base/text';
import { createDemangle } from '../../core/demangle';
import { decoder } from '../../formats';
import { logFailure } from '../common/messages';
import { displayPath, objectUri } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import type { Discovery } from '../workspace/discovery';
import type { SearchOutcome } from './answer';
import { DIFFERENCES } from './differences';
import { LibrarySearch, type Definition } from './library-search';
import type { SymbolQuery } from './linker-messages';
import { NameMatcher } from './name-matcher';

/** An inline function may be defined in every object, so only this many definitions of each rank are kept. */
const MAX_OF_ONE_RANK = 500;
const DIFFERENCE_ORDER = Object.keys(DIFFERENCES);

export interface FoundDefinition extends Definition {
  /** Names the object as linkers do, such as "lib/libc.a(printf.o)". */
  objectName: string;
  /** The file in which `target` lies. */
  uri: vscode.Uri;
}

export interface WorkspaceResult extends SearchOutcome {
  /** The best come first. */
  definitions: FoundDefinition[];
}

/** Strong definitions come first, then weak ones, and then the near ones by the least likely of their differences. */
function rankOf({ differences, isWeak }: Definition): number {
  if (differences.length === 0) return isWeak ? 1 : 0;
  return 2 + Math.max(...differences.map((difference) => DIFFERENCE_ORDER.indexOf(difference)));
}

export async function searchWorkspace(
  query: SymbolQuery,
  libraries: Libraries,
  discovery: Discovery,
  task: Task,
): Promise<WorkspaceResult> {
  const matcher = new NameMatcher(query, await createDemangle());
  await task.race(discovery.settled());
  const files = [discovery.libraries, discovery.objects, discovery.sharedLibraries]
    .flatMap((list) => [...list.values()])
    .sort((a, b) => compareText(a.path, b.path));
  const result: WorkspaceResult = {
    definitions: [],
    exactCount: 0,
    nearCount: 0,
    fileCount: files.length,
    unreadFiles: [],
    discoveryState: discovery.state,
    closedBuildFolders: discovery.closedBuildFolders.map(displayPath),
  };
  const byRank = new Map<number, FoundDefinition[]>();
  const quietTask = task.withoutProgress();
  const search = new LibrarySearch(matcher, decoder, quietTask);
  for (const [index, file] of files.entries()) {
    const fileName = displayPath(file);
    const searching = libraries.use(
      file,
      ({ library }) =>
        search.search(library, (definition, path) => {
          result[definition.differences.length === 0 ? 'exactCount' : 'nearCount']++;
          const rank = rankOf(definition);
          if (byRank.get(rank)?.length === MAX_OF_ONE_RANK) return;
          const objectName = definition.member === '' ? fileName : `${fileName}(${definition.member})`;
          addTo(byRank, rank, { ...definition, objectName, uri: objectUri(file, { path }) });
        }),
      quietTask,
    );
    // A build that is still running may remove a file while it is read.
    const isWhole = await searching.catch((failure: unknown) => {
      if (failure instanceof Cancelled) throw failure;
      logFailure(failure);
      return false;
    });
    if (!isWhole) result.unreadFiles.push(fileName);
    // A large file pauses by itself, so that no pause would be due here, and the progress would stand still.
    await task.pause((index + 1) / files.length);
  }
  result.definitions = [...byRank.keys()].sort((a, b) => a - b).flatMap((rank) => byRank.get(rank)!);
  return result;
}
