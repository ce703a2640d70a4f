// The page's messages: the banner that steps through problems, the progress of slow work, and the notice for a file
// that cannot be shown.
import type { JSX } from 'preact';
import type { Diagnostic, LibrarySummary } from '../../src/protocol';
import { Icon, IconButton, LinkButton } from '../controls/basics';
import { cancel, request } from '../store/host';
import { stepProblem } from '../store/navigation';
import { state } from '../store/state';

export function ProblemBanner({ problems }: { problems: Diagnostic[] }): JSX.Element | null {
  const index = Math.max(0, state.problemIndex);
  const problem = problems[index];
  if (!problem) return null;
  const { severity, code, message } = problem;
  return (
    <section class={`banner ${severity}`} aria-label="Problems">
      <Icon name={severity} label={severity} />
      <LinkButton title="Explain this code" onClick={() => request('explain', { code })}>
        {code}
      </LinkButton>
      <button
        class="banner-message"
        title="Show the faulty bytes"
        aria-live="polite"
        onClick={() => stepProblem(0)}
      >
        {message}
      </button>
      {problems.length > 1 && (
        <>
          <span class="count">
            {index + 1} of {problems.length}
          </span>
          <IconButton icon="arrow-up" label="Previous problem" onClick={() => stepProblem(-1)} />
          <IconButton icon="arrow-down" label="Next problem" onClick={() => stepProblem(1)} />
        </>
      )}
    </section>
  );
}

interface ActivityProps {
  label?: string;
  onRetry: () => unknown;
}

/** Shows the progress of slow work, or why it stopped. The box floats, so that nothing moves when it comes and goes. */
export function Activity({ label = 'Reading…', onRetry }: ActivityProps): JSX.Element | null {
  const { busy, interruption } = state;
  if (busy) {
    return (
      <div class="activity" role="status">
        {label}{' '}
        <progress aria-label="Progress" {...(busy.fraction !== undefined && { value: busy.fraction })} />
        <LinkButton onClick={() => cancel('slow')}>Cancel</LinkButton>
      </div>
    );
  }
  return interruption === undefined ? null : (
    <div class="activity" role="alert">
      {interruption}
      <LinkButton onClick={onRetry}>Try again</LinkButton>
    </div>
  );
}

/** Stands in for the views when the file has nothing to show. */
export function Notice({ summary: { notice, diagnostics } }: { summary: LibrarySummary }): JSX.Element {
  return (
    <main class="notice">
      <Icon name={notice === 'foreign' ? 'info' : 'warning'} />
      <h1>{notice === 'foreign' ? 'Libscope does not know this format' : 'The file cannot be read'}</h1>
      <p>{diagnostics[0]?.message}</p>
      {notice === 'foreign' ? (
        <button class="primary" onClick={() => request('reopen')}>
          Reopen with another editor
        </button>
      ) : (
        <p class="muted">LIB3601. It will show here again as soon as it can be read.</p>
      )}
    </main>
  );
}
