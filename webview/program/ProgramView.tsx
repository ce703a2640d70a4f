// Lays out the page of a program's size: the verdict and the caveats, the table and its treemap, and the reasons.
import type { JSX } from 'preact';
import { counted } from '../../src/core/base/text';
import type { ProgramSummary, SizeQuery, TreemapTile } from '../../src/protocol';
import { Icon, LinkButton } from '../controls/basics';
import { Tooltip } from '../controls/Tooltip';
import { Activity } from '../header/Banners';
import { openPart, showParts } from '../size/navigation';
import { SizePanes, type SizePresentation } from '../size/SizePanes';
import { request } from '../store/host';
import { state, update, useStateUpdates } from '../store/state';
import { Reasons } from './Reasons';

const VERDICT_ICONS: Record<ProgramSummary['verdict'], string> = {
  links: 'pass',
  fails: 'error',
  unknown: 'warning',
};

export async function reload(): Promise<void> {
  const program = await request('program');
  update({ program: program ?? 'none', interruption: undefined, generation: state.generation + 1 });
}

/** Opens a part that has parts, and shows any other in its file. */
async function enterPart(query: SizeQuery, part: TreemapTile): Promise<void> {
  if (part.hasParts) return openPart(query, part);
  const reasons = await request('partReasons', { query, key: part.key! });
  if (reasons?.place) await request('showPlace', reasons.place);
}

const presentation: SizePresentation = {
  whole: 'Whole program',
  groupings: { member: 'Input', section: 'Kind', symbol: 'Symbol' },
  columns: { name: 'Name', kind: 'Kind', size: 'In memory' },
  kindOfWhole: ({ path }) => (path.length === 0 ? 'input' : 'member'),
  onEnter: (query, part) => void enterPart(query, part),
  // A click on a name or a tile first selects it, so that its reasons show.
  onClick: (query, part, { isSelected }) =>
    void (isSelected ? enterPart(query, part) : showParts(query, part.key)),
  renderFooter: (query, row) => <Reasons {...{ query, row }} />,
};

function Heading({ program }: { program: ProgramSummary }): JSX.Element {
  const { size = 0, verdict, verdictText, caveats } = program;
  return (
    <header class="overview program">
      <div class="headline">
        <h1>The program weighs {counted(size, 'byte')} in memory</h1>
        <span class="verdict">
          <Icon name={VERDICT_ICONS[verdict]} />
          <LinkButton title="Show the report" onClick={() => request('showReport')}>
            {verdictText}
          </LinkButton>
        </span>
      </div>
      <p class="muted">{[...caveats, "Padding and the linker's own tables are not counted."].join(' ')}</p>
    </header>
  );
}

function NothingToShow({ program }: { program: ProgramSummary | 'none' }): JSX.Element {
  const hasCheck = program !== 'none';
  let reason = 'No link has been checked.';
  if (hasCheck)
    reason =
      program.size === undefined
        ? `${program.verdictText} The check ended before it chose the program's objects.`
        : ['The link keeps no machine code or data.', ...program.caveats].join(' ');
  return (
    <main class="notice">
      <Icon name="info" />
      <h1>There is no size to show</h1>
      <p>{reason}</p>
      <button class="primary" onClick={() => request('showReport')}>
        {hasCheck ? 'Show the report' : 'Check a link command'}
      </button>
    </main>
  );
}

export function ProgramPage(): JSX.Element {
  useStateUpdates();
  const { program, sizeQuery = { grouping: 'member', path: [] } } = state;
  const hasSize = typeof program === 'object' && (program.size ?? 0) > 0;
  return (
    <>
      {program && !hasSize && <NothingToShow program={program} />}
      {hasSize && (
        <>
          <Heading program={program} />
          <main>
            <SizePanes requestedQuery={sizeQuery} presentation={presentation} />
          </main>
        </>
      )}
      <Activity onRetry={reload} />
      <Tooltip />
    </>
  );
}
