// The Size tab, which shows what takes the space in a file. `SizePanes.tsx` draws it.
import type { JSX } from 'preact';
import type { LibrarySummary, SizeQuery, TreemapTile } from '../../src/protocol';
import { jump } from '../store/navigation';
import { state } from '../store/state';
import { openPart } from './navigation';
import { SizePanes, type SizePresentation } from './SizePanes';

/** Gives the saved query, unless there is none or the file cannot be grouped in its way. */
function currentSizeQuery({ groupings }: SizePresentation): SizeQuery {
  const { sizeQuery } = state;
  const isPossible = sizeQuery && sizeQuery.grouping in groupings;
  return isPossible ? sizeQuery : { grouping: groupings.member ? 'member' : 'section', path: [] };
}

/** Shows a member, section or symbol in the Structure tab. A group has no single range of bytes, so it is opened. */
function goToPart(query: SizeQuery, part: TreemapTile): void {
  const isGroup = part.hasParts && query.grouping !== 'member';
  if (part.place && !isGroup) void jump(part.place, 'outline');
  else openPart(query, part);
}

export function SizeView({ summary }: { summary: LibrarySummary }): JSX.Element {
  const presentation: SizePresentation = {
    whole: 'Whole file',
    groupings: {
      ...(summary.memberCount > 0 && { member: 'Member' }),
      section: 'Section',
      symbol: 'Symbol',
      ...(summary.canHaveDebugInfo && { source: 'Source file' }),
    },
    columns: { name: 'Name', kind: 'Kind', size: 'In the file', memory: 'In memory' },
    kindOfWhole: () => 'member',
    onEnter: goToPart,
    onClick: goToPart,
  };
  return <SizePanes requestedQuery={currentSizeQuery(presentation)} presentation={presentation} />;
}
