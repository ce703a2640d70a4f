// The top of the page: the file's title and counts, how it was built, its properties, what it needs from outside, and
// the map of its bytes.
import type { JSX } from 'preact';
import { byteSize, counted, hex } from '../../src/core/base/text';
import { REGIONS, type FileMapSegment, type LibrarySummary } from '../../src/protocol';
import { Icon, LinkButton, worstSeverity } from '../controls/basics';
import { ReadAllButton } from '../controls/References';
import { tooltipHandlers } from '../controls/Tooltip';
import { request, SKIP_REQUEST, useAnswer } from '../store/host';
import { jump } from '../store/navigation';
import { state, update } from '../store/state';
import { rearrange } from '../symbols/arrangement';
import { BuildFacts } from './BuildFacts';

const MAP_HOVER_MS = 80;
const MAX_PROBLEM_MARKS = 100;
/** Requests that read every member wait this long, so that the first rows and bytes are answered first. */
const BACKGROUND_DELAY_MS = 200;

function goToSegment({ offset, size }: FileMapSegment): void {
  void jump({ kind: 'link', offset, size });
}

function FileMap({ summary: { map, size, diagnostics } }: { summary: LibrarySummary }): JSX.Element {
  const { range } = state;
  // Segments have a minimum width, so the bar is not to scale. A mark is therefore positioned within its segment.
  const marksIn = (segment: FileMapSegment): JSX.Element[] => {
    const styleAt = (offset: number): { left: string } => ({
      left: `${(100 * (offset - segment.offset)) / segment.size}%`,
    });
    const contains = ({ offset }: { offset: number }): boolean =>
      offset >= segment.offset && offset < segment.offset + segment.size;
    return [
      ...diagnostics
        .slice(0, MAX_PROBLEM_MARKS)
        .filter(contains)
        .map(({ offset, severity }) => <span class={`map-problem ${severity}`} style={styleAt(offset)} />),
      ...(range && contains(range) ? [<span class="map-cursor" style={styleAt(range.offset)} />] : []),
    ];
  };
  const describe = (segment: FileMapSegment): JSX.Element => (
    <>
      <strong>{segment.label}</strong>
      <div class="muted">
        {segment.region}, {byteSize(segment.size)} at {hex(segment.offset)}
      </div>
    </>
  );
  const segmentsByRegion = REGIONS.map((region) => map.filter((segment) => segment.region === region)).filter(
    (segments) => segments.length > 0,
  );
  return (
    <>
      <div
        class="map"
        role="img"
        aria-label="Map of the file's bytes. The buttons after it go to each region."
      >
        {map.map((segment) => (
          <div
            class={`segment ${segment.region}`}
            style={{ flexGrow: (1000 * segment.size) / size }}
            onClick={() => goToSegment(segment)}
            {...tooltipHandlers(() => describe(segment), MAP_HOVER_MS)}
          >
            {marksIn(segment)}
          </div>
        ))}
      </div>
      <div class="legend">
        {segmentsByRegion.map((segments) => (
          <button
            title={`Go to the first ${segments[0]!.region} bytes`}
            onClick={() => goToSegment(segments[0]!)}
          >
            <span class={`swatch ${segments[0]!.region}`} />
            {segments[0]!.region}{' '}
            <span class="muted">{byteSize(segments.reduce((sum, segment) => sum + segment.size, 0))}</span>
          </button>
        ))}
      </div>
    </>
  );
}

function showNeeds(): void {
  update({ view: 'symbols', focus: { on: 'symbols' } });
  rearrange({ definition: 'outside', binding: undefined, collapsed: [] });
}

/**
 * Names the symbols that the file needs from outside. The line is drawn at once, so that nothing moves when they
 * arrive.
 */
function NeedsLine({ summary: { isLarge } }: { summary: LibrarySummary }): JSX.Element {
  const mayReadMembers = !isLarge || state.mayReadAllMembers;
  const needs = useAnswer('needs', mayReadMembers ? undefined : SKIP_REQUEST, {
    delay: isLarge ? 0 : BACKGROUND_DELAY_MS,
    isQuiet: !isLarge,
  });
  return (
    <p class="needs">
      <span class="muted">Needs from outside</span>
      {!mayReadMembers && <ReadAllButton label="Find out" />}
      {mayReadMembers && !needs && <span class="muted">…</span>}
      {needs?.count === 0 && <span>nothing</span>}
      {!!needs?.count && (
        <>
          <LinkButton title="List them in the Symbols tab" onClick={showNeeds}>
            {`${counted(needs.count, 'symbol')}:`}
          </LinkButton>
          <span class="names code">
            {needs.names.join(', ') + (needs.count > needs.names.length ? ', …' : '')}
          </span>
        </>
      )}
    </p>
  );
}

export function Overview({ summary }: { summary: LibrarySummary }): JSX.Element {
  const { title, size, memberCount, symbolCount, declarations, diagnostics, isLarge } = summary;
  const targets = useAnswer('targets', memberCount > 0 ? undefined : SKIP_REQUEST, {
    delay: BACKGROUND_DELAY_MS,
    isQuiet: true,
  });
  const mayReadMembers = !isLarge || state.mayReadAllMembers;
  const build = useAnswer('build', summary.hasBuild && mayReadMembers ? undefined : SKIP_REQUEST, {
    delay: isLarge || memberCount === 0 ? 0 : BACKGROUND_DELAY_MS,
    isQuiet: !isLarge,
  });
  const facts = summary.facts.filter(({ key }) => !key || !build?.some(({ restates }) => restates === key));
  const hasUncheckedMembers = isLarge && !summary.isChecked;
  const noProblemsText = hasUncheckedMembers ? 'No problems so far' : 'No problems';
  const counts = [
    byteSize(size),
    memberCount > 0 && counted(memberCount, 'member'),
    symbolCount > 0 && counted(symbolCount, declarations ? 'declaration' : 'symbol'),
    targets && !targets.mixed && targets.text,
  ];
  return (
    <header class="overview">
      <div class="headline">
        <h1>{title}</h1>
        <span class="muted">{counts.filter(Boolean).join(' · ')}</span>
        <span class="verdict">
          <Icon name={worstSeverity(diagnostics) ?? 'pass'} />
          {diagnostics.length > 0 ? summary.diagnosticCountsText : noProblemsText}
        </span>
        {hasUncheckedMembers && (
          <LinkButton onClick={() => request('checkMembers')}>Check members</LinkButton>
        )}
      </div>
      {targets?.mixed && (
        <p class="mixed-targets" role="status">
          <Icon name="warning" /> The members are for different targets: {targets.text}.
        </p>
      )}
      {summary.hasBuild && <BuildFacts rows={build} mayReadMembers={mayReadMembers} />}
      {facts.length > 0 && (
        <dl class="facts">
          {facts.map(({ label, value }) => (
            <div>
              <dt>{label}</dt>
              <dd title={value}>{value}</dd>
            </div>
          ))}
        </dl>
      )}
      {summary.symbolTable && <NeedsLine summary={summary} />}
      {size > 0 && <FileMap summary={summary} />}
    </header>
  );
}
