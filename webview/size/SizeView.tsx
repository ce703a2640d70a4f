// The Size tab, which shows what takes the space in a file. `SizePanes.tsx` draws it.
import type { JSX } from 'preact';
import type { LibrarySummary, SizeQuery, TreemapTile } from '../../src/protocol';
import { jump } from '../store/navigation';
import { state } from '../store/state';
import { openPart } from './navigation';
import { SizePanes, type SizePresentation } from './SizePanes';

/** Gives the saved query, unless there is none or it groups by member in a file that has no members. */
function currentSizeQuery({ memberCount }: LibrarySummary): SizeQuery {
  const { sizeQuery } = state;
  const isPossible = sizeQuery && (sizeQuery.grouping !== 'member' || memberCount > 0);
  return isPossible ? sizeQuery : { grouping: memberCount > 0 ? 'member' : 'section', path: [] };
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
    groupings: { ...(summary.memberCount > 0 && { member: 'Member' }), section: 'Section', symbol: 'Symbol' },
    columns: { name: 'Name', kind: 'Kind', size: 'In the file', memory: 'In memory' },
    kindOfWhole: () => 'member',
    onEnter: goToPart,
    onClick: goToPart,
  };
  return <SizePanes requestedQuery={currentSizeQuery(summary)} presentation={presentation} />;
}
