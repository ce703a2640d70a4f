import type { JSX } from 'preact';
import { byteSize, counted, hex } from '../../src/core/base/text';
import { REGIONS, type Segment, type Summary } from '../../src/protocol';
import { Icon, LinkButton, worstOf } from '../controls/basics';
import { ReadAllButton } from '../controls/References';
import { hoverOf } from '../controls/Tooltip';
import { request, useAnswer } from '../store/host';
import { jump } from '../store/navigation';
import { state, update } from '../store/state';
import { rearrange } from '../symbols/arrangement';

const MAP_HOVER_MS = 80;
const MAX_MARKS = 100;
/** Lets the first rows and bytes go ahead. */
const LATER_MS = 200;

function goTo({ offset, size }: Segment): void {
  void jump({ kind: 'link', offset, size });
}

function FileMap({ summary: { map, size, diagnostics } }: { summary: Summary }): JSX.Element {
  const { range } = state;
  // Segments have a least width, so a mark is placed within its segment and not along the whole bar.
  const marksIn = (segment: Segment): JSX.Element[] => {
    const at = (offset: number): { left: string } => ({
      left: `${(100 * (offset - segment.offset)) / segment.size}%`,
    });
    const contains = ({ offset }: { offset: number }): boolean =>
      offset >= segment.offset && offset < segment.offset + segment.size;
    return [
      ...diagnostics
        .slice(0, MAX_MARKS)
        .filter(contains)
        .map(({ offset, severity }) => <span class={`map-problem ${severity}`} style={at(offset)} />),
      ...(range && contains(range) ? [<span class="map-cursor" style={at(range.offset)} />] : []),
    ];
  };
  const describe = (segment: Segment): JSX.Element => (
    <>
      <strong>{segment.label}</strong>
      <div class="muted">
        {segment.region}, {byteSize(segment.size)} at {hex(segment.offset)}
      </div>
    </>
  );
  const totals = REGIONS.map((region) => map.filter((segment) => segment.region === region)).filter(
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
            onClick={() => goTo(segment)}
            {...hoverOf(() => describe(segment), MAP_HOVER_MS)}
          >
            {marksIn(segment)}
          </div>
        ))}
      </div>
      <div class="legend">
        {totals.map((segments) => (
          <button title={`Go to the first ${segments[0]!.region} bytes`} onClick={() => goTo(segments[0]!)}>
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

/** The line is there from the start, so that nothing moves when its answer comes. */
function NeedsLine({ summary: { isLarge } }: { summary: Summary }): JSX.Element {
  const asks = !isLarge || state.readsAll;
  const needs = useAnswer('needs', asks && undefined, { delay: isLarge ? 0 : LATER_MS, isQuiet: !isLarge });
  return (
    <p class="needs">
      <span class="muted">Needs from outside</span>
      {!asks && <ReadAllButton label="Find out" />}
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

export function Overview({ summary }: { summary: Summary }): JSX.Element {
  const { title, size, memberCount, symbolCount, keywords, facts, diagnostics } = summary;
  const targets = useAnswer('targets', memberCount > 0 && undefined, { delay: LATER_MS, isQuiet: true });
  const isPartial = summary.isLarge && !summary.isChecked;
  const counts = [
    byteSize(size),
    memberCount > 0 && counted(memberCount, 'member'),
    symbolCount > 0 && counted(symbolCount, keywords ? 'declaration' : 'symbol'),
    targets && !targets.mixed && targets.text,
  ];
  return (
    <header class="overview">
      <div class="headline">
        <h1>{title}</h1>
        <span class="muted">{counts.filter(Boolean).join(' · ')}</span>
        <span class="verdict">
          <Icon name={worstOf(diagnostics) ?? 'pass'} />
          {diagnostics.length > 0 ? summary.tally : isPartial ? 'No problems so far' : 'No problems'}
        </span>
        {isPartial && <LinkButton onClick={() => request('checkMembers')}>Check members</LinkButton>}
      </div>
      {targets?.mixed && (
        <p class="mixed-targets" role="status">
          <Icon name="warning" /> The members are for different targets: {targets.text}.
        </p>
      )}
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
