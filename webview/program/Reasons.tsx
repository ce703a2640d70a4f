// The pane that tells why the selected part is in the program, as a chain of steps that each lead to their place.
import type { JSX } from 'preact';
import type { SizeQuery, SizeRow } from '../../src/protocol';
import { LinkButton } from '../controls/basics';
import { request, SKIP_REQUEST, useAnswer } from '../store/host';

export function Reasons({ query, row }: { query: SizeQuery; row: SizeRow | undefined }): JSX.Element {
  const reasons = useAnswer('partReasons', row ? { query, key: row.key } : SKIP_REQUEST, { isQuiet: true });
  if (!reasons) return <section class="footer reasons" aria-label="Why it is kept" aria-busy={!!row} />;
  const { name, place, steps } = reasons;
  return (
    <section class="footer reasons" aria-label="Why it is kept" aria-busy={false} tabIndex={0}>
      {place ? (
        <h2>
          Why{' '}
          <LinkButton title="Show in Libscope" onClick={() => request('showPlace', place)}>
            {name}
          </LinkButton>{' '}
          is kept
        </h2>
      ) : (
        <p class="muted">Open this group and select one of its parts to see why that is kept.</p>
      )}
      <ol>
        {steps.map(({ text, place: stepPlace }) => (
          <li>
            {stepPlace ? (
              <LinkButton title="Show in Libscope" onClick={() => request('showPlace', stepPlace)}>
                {text}
              </LinkButton>
            ) : (
              text
            )}
          </li>
        ))}
      </ol>
    </section>
  );
}
