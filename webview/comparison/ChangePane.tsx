// All that is known of the selected change: its message, its member, both versions' lines, and what reaches it.
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { ChangeDetails, ChangeView, VersionDetails } from '../../src/protocol';
import { classes, Icon, LinkButton } from '../controls/basics';
import { request, SKIP_REQUEST, useAnswer, useLatest } from '../store/host';
import { state } from '../store/state';

const VIEW_LABELS: Record<ChangeView, string> = {
  code: 'Open Code Diff',
  lines: 'Open Text Diff',
  members: 'Open Member Diff',
  listings: 'Open Listing Diff',
};

interface VersionProps {
  title: 'Old' | 'New';
  version?: VersionDetails;
  other?: VersionDetails;
}

/** The lines that the other version lacks are marked. */
function Version({ title, version, other }: VersionProps): JSX.Element | null {
  if (!version?.lines.length) return null;
  const otherLines = new Set(other?.lines);
  return (
    <div class={`version ${title.toLowerCase()}`}>
      <h3>{title}</h3>
      <pre class="code">
        {version.lines.map((line) => (
          <span class={classes(!otherLines.has(line) && 'differs')}>{`${line}\n`}</span>
        ))}
      </pre>
    </div>
  );
}

function Details({ details }: { details: ChangeDetails }): JSX.Element {
  const { address, change, kind, name, breaking, message, before, after, reachedBy, views } = details;
  const members = [...new Set([before?.member, after?.member].filter(Boolean))];
  return (
    <>
      <h2>
        {breaking && <Icon name="error" label="breaking" />}{' '}
        <span class="muted">
          {change} {kind}
        </span>{' '}
        <span class="code">{name}</span>
      </h2>
      <p class="documentation">{message}</p>
      <dl class="pairs">
        {members.length > 0 && (
          <>
            <dt>Member</dt>
            <dd class="code">{members.join(' → ')}</dd>
          </>
        )}
        {reachedBy.length > 0 && (
          <>
            <dt>Reached by</dt>
            <dd class="code">{reachedBy.join(', ')}</dd>
          </>
        )}
      </dl>
      <p class="change-views">
        {views.map((view) => (
          <LinkButton onClick={() => request('showChange', { address, view, takesFocus: true })}>
            {VIEW_LABELS[view]}
          </LinkButton>
        ))}
      </p>
      <div class="versions">
        <Version title="Old" version={before} other={after} />
        <Version title="New" version={after} other={before} />
      </div>
    </>
  );
}

export function ChangePane(): JSX.Element {
  const { selectedChange } = state;
  const details = useLatest(useAnswer('changeDetails', selectedChange ?? SKIP_REQUEST));
  const pane = useRef<HTMLElement>(null);
  useEffect(() => pane.current?.scrollTo(0, 0), [details?.name]);
  return (
    <section ref={pane} class="change-pane" aria-label="Selected change" tabIndex={0}>
      {selectedChange && details && <Details details={details} />}
      {!selectedChange && state.changeFilter && <p class="muted">No change matches the filter.</p>}
    </section>
  );
}
