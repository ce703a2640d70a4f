// The progress of the work by which a partial answer grows, with a button that cancels the work or goes on with it.
import type { JSX } from 'preact';
import type { Growth } from '../store/growth';
import { LinkButton } from './basics';

/** One button does both, so that it keeps the keyboard focus when it is pressed. */
export function GrowthStatus({ growth }: { growth: Growth }): JSX.Element {
  const { fraction, isStopped } = growth;
  return (
    <span class="growth">
      <span class="muted">{isStopped ? 'Stopped' : 'Reading…'}</span>
      <progress aria-label="Progress" value={fraction ?? 0} />
      <LinkButton onClick={() => (isStopped ? growth.resume() : growth.stop())}>
        {isStopped ? 'Continue' : 'Cancel'}
      </LinkButton>
    </span>
  );
}
