// Words the outcome of a search for definitions: what was found, and what was not searched.
import { counted, someOf } from '../../core/base/text';
import type { Discovery } from '../workspace/discovery';

const NAMES_SHOWN = 3;

export interface SearchOutcome {
  exactCount: number;
  nearCount: number;
  fileCount: number;
  /** The names of the files that are damaged or could not be read. */
  unreadFiles: string[];
  discoveryState: Discovery['state'];
  /** The names of the Cargo target folders that were not searched. */
  closedBuildFolders: string[];
}

/** A reason why a definition may have been missed. */
export interface Gap {
  sentence: string;
  remedy?: 'Search Build Folders' | 'Search Again' | 'Open Settings';
}

export function gapsIn({ unreadFiles, discoveryState, closedBuildFolders }: SearchOutcome): Gap[] {
  const gaps: Gap[] = [];
  if (discoveryState === 'bounded')
    gaps.push({
      sentence: 'The search of the workspace stopped at libscope.search.maxFiles.',
      remedy: 'Open Settings',
    });
  else if (discoveryState !== 'done')
    gaps.push({ sentence: 'The search of the workspace was stopped.', remedy: 'Search Again' });
  if (closedBuildFolders.length > 0)
    gaps.push({
      sentence: `Cargo's build folders were not searched: ${someOf(closedBuildFolders, NAMES_SHOWN)}.`,
      remedy: 'Search Build Folders',
    });
  if (unreadFiles.length > 0)
    gaps.push({
      sentence: `${counted(unreadFiles.length, 'file')} could not be read in full: ${someOf(unreadFiles, NAMES_SHOWN)}.`,
    });
  return gaps;
}

/** One line for the top of the list. */
export function summaryOf(outcome: SearchOutcome): string {
  const found = outcome.exactCount === 0 ? 'No definition' : counted(outcome.exactCount, 'definition');
  const extent = gapsIn(outcome).length === 0 ? 'the whole' : 'not the whole';
  return `${found}. Searched ${counted(outcome.fileCount, 'file')}, which is ${extent} workspace.`;
}

/** The message for a symbol that nothing defines or nearly defines. `quotedName` is ready to be shown. */
export function nobodyDefines(quotedName: string, outcome: SearchOutcome): string {
  const gaps = gapsIn(outcome).map(({ sentence }) => sentence);
  const searched = `Libscope searched ${counted(outcome.fileCount, 'file')}`;
  if (gaps.length > 0)
    return [
      `No definition of ${quotedName} was found. ${searched}, which is not the whole workspace.`,
      ...gaps,
    ].join(' ');
  return `Nothing in the workspace defines ${quotedName}. ${searched}: every library and object that the settings do not exclude.`;
}
