// The top of the comparison page: the verdict and its reasons, the two files, what could not be compared, and the
// incidental differences.
import type { JSX } from 'preact';
import { counted } from '../../src/core/base/text';
import type { ComparedFile, UpdateSummary, Versions } from '../../src/protocol';
import { classes, Icon, LinkButton } from '../controls/basics';
import { request } from '../store/host';
import { state } from '../store/state';

const VERDICTS: Record<UpdateSummary['verdict'], { word: string; icon: string }> = {
  identical: { word: 'Identical', icon: 'pass-filled' },
  equivalent: { word: 'Equivalent', icon: 'pass' },
  compatible: { word: 'Compatible', icon: 'check' },
  breaking: { word: 'Breaking', icon: 'error' },
  unknown: { word: 'Cannot tell', icon: 'question' },
};

function Files({ before, after }: Versions<ComparedFile>): JSX.Element {
  return (
    <div class="compared-files">
      <dl>
        <div>
          <dt>Old</dt>
          <dd class="code">{before.label}</dd>
        </div>
        <div>
          <dt>New</dt>
          <dd class="code">{after.label}</dd>
        </div>
      </dl>
      <button
        class="link"
        title="The verdict depends on which file is the old one"
        onClick={() => request('swapFiles')}
      >
        <Icon name="arrow-swap" /> Swap Old and New
      </button>
    </div>
  );
}

/** A line must not break at a hyphen of an option, which would then be misread. */
function Remedy({ text }: { text: string }): JSX.Element {
  const words = text.split(/( )/);
  return <>{words.map((word) => (word.startsWith('-') ? <span class="option">{word}</span> : word))}</>;
}

function Caveats({ notes, incidental, changeCount }: UpdateSummary): JSX.Element {
  return (
    <>
      {notes.length > 0 && (
        <>
          <h2>Not compared</h2>
          <ul class="notes">
            {notes.map((note) => (
              <li>{note}</li>
            ))}
          </ul>
        </>
      )}
      {incidental.length > 0 && (
        // They do not bear on the verdict, so they leave the room to the changes if there are any.
        <details open={changeCount === 0}>
          <summary>{counted(incidental.length, 'incidental difference')}</summary>
          <ul class="incidental">
            {incidental.map(({ subject, example, remedy }) => (
              <li>
                {subject}. <span class="muted">{example}</span> {remedy && <Remedy text={remedy} />}
              </li>
            ))}
          </ul>
        </details>
      )}
    </>
  );
}

interface VerdictProps {
  files: Versions<ComparedFile>;
  /** It is undefined while the comparison runs, and after it was cancelled. */
  summary?: UpdateSummary;
}

export function Verdict({ files, summary }: VerdictProps): JSX.Element {
  const verdict = summary && VERDICTS[summary.verdict];
  const hasList = (summary?.changeCount ?? 0) > 0;
  return (
    <>
      <div class="update-verdict" data-verdict={summary?.verdict}>
        <h1 aria-live="polite">
          {verdict && <Icon name={verdict.icon} />}
          {verdict?.word ?? (state.interruption === undefined ? 'No verdict yet' : 'No verdict')}
        </h1>
        <LinkButton
          title="Show both listings in the diff editor, with what grew and shrank"
          onClick={() => request('compareFurther', { command: 'compareListings' })}
        >
          Compare Listings
        </LinkButton>
        <LinkButton
          title="Choose among the functions whose code changed"
          onClick={() => request('compareFurther', { command: 'compareCode' })}
        >
          Compare Code…
        </LinkButton>
      </div>
      <section class={classes('grounds', hasList && 'above-list')} aria-label="Reasons" tabIndex={0}>
        <p class="reasons-given">{summary?.reasons.join(' ')}</p>
        <Files {...files} />
        {summary && <Caveats {...summary} />}
      </section>
    </>
  );
}
