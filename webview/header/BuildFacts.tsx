// The line of the overview that says how the file was built. Each value leads to the bytes that show it.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted, grouped } from '../../src/core/base/text';
import type { BuildFactRow, BuildValue, BuildWitness } from '../../src/protocol';
import { IconButton, LinkButton } from '../controls/basics';
import { ReadAllButton } from '../controls/References';
import { jump } from '../store/navigation';

/** The fact whose evidence is open, and the object whose bytes are shown. They are named so as to outlast a reload. */
interface Choice {
  label: string;
  name?: string;
}

type Choose = (row: BuildFactRow, witness: BuildWitness) => void;

function witnessText({ name, reason }: BuildWitness): string {
  return name === undefined ? reason : `${name}: ${reason}`;
}

function Fact({ row, choose }: { row: BuildFactRow; choose: Choose }): JSX.Element {
  const [commonest, ...others] = row.values;
  const usual = commonest!.witnesses[0]!;
  const odd = others[0]?.witnesses[0];
  const oddCount = others.reduce((sum, { count }) => sum + count, 0);
  return (
    <div>
      <dt>{row.label}</dt>
      <dd>
        <LinkButton title={`${commonest!.text}\n${witnessText(usual)}`} onClick={() => choose(row, usual)}>
          {commonest!.text}
        </LinkButton>
        {odd && (
          <button class="link odd" title="List the objects that differ" onClick={() => choose(row, odd)}>
            {`(${grouped(oddCount)} ${oddCount === 1 ? 'differs' : 'differ'})`}
          </button>
        )}
      </dd>
    </div>
  );
}

function ValueObjects(props: { value: BuildValue; onChoose: (witness: BuildWitness) => void }): JSX.Element {
  const { text, count, witnesses } = props.value;
  return (
    <li>
      <strong>{text}</strong> <span class="muted">in {counted(count, 'object')}:</span>
      {witnesses.map((witness) => (
        <LinkButton title={witness.reason} onClick={() => props.onChoose(witness)}>
          {witness.name!}
        </LinkButton>
      ))}
      {count > witnesses.length && <span class="muted">and {grouped(count - witnesses.length)} more</span>}
    </li>
  );
}

interface EvidenceProps {
  row: BuildFactRow;
  name: string | undefined;
  choose: Choose;
  onClose: () => void;
}

function Evidence({ row, name, choose, onClose }: EvidenceProps): JSX.Element {
  const witnesses = row.values.flatMap((value) => value.witnesses);
  const shown = witnesses.find((witness) => witness.name === name) ?? witnesses[0]!;
  const [commonest, ...others] = row.values;
  return (
    <section class="evidence" aria-label={`Evidence for ${row.label}`}>
      <div>
        <p role="status">
          <span class="muted">{row.label} ·</span> {witnessText(shown)}
        </p>
        {others.length > 0 && (
          <ul>
            {/* The odd ones out are what the user is after, so they come first. */}
            {[...others, { ...commonest!, witnesses: commonest!.witnesses.slice(0, 1) }].map((value) => (
              <ValueObjects value={value} onChoose={(witness) => choose(row, witness)} />
            ))}
          </ul>
        )}
      </div>
      <IconButton icon="close" label="Close the evidence" onClick={onClose} />
    </section>
  );
}

interface BuildFactsProps {
  /** Undefined until the host has answered. */
  rows: BuildFactRow[] | undefined;
  mayReadMembers: boolean;
}

/** The line is drawn at once, so that the page does not move when facts that fit on it arrive. */
export function BuildFacts({ rows, mayReadMembers }: BuildFactsProps): JSX.Element {
  const [choice, setChoice] = useState<(Choice & { opener: Element | null }) | undefined>(undefined);
  const choose: Choose = ({ label }, { name, offset, size }) => {
    const opener = document.activeElement?.closest('.evidence') ? choice!.opener : document.activeElement;
    setChoice({ label, name, opener });
    void jump({ kind: 'bytes', offset, size: Math.max(1, size) });
  };
  const close = (): void => {
    if (choice?.opener instanceof HTMLElement) choice.opener.focus();
    setChoice(undefined);
  };
  const chosen = rows?.find(({ label }) => label === choice?.label);
  const closeOnEscape = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || !chosen) return;
    event.stopPropagation();
    close();
  };
  return (
    <div role="group" aria-label="Build facts" onKeyDown={closeOnEscape}>
      <dl class="facts build">
        {rows?.map((row) => (
          <Fact row={row} choose={choose} />
        ))}
        {!rows?.length && (
          <div>
            <dt>How it was built</dt>
            <dd>
              {!mayReadMembers && <ReadAllButton label="Read the members" />}
              {rows ? 'not recorded' : mayReadMembers && '…'}
            </dd>
          </div>
        )}
      </dl>
      {chosen && <Evidence row={chosen} name={choice!.name} choose={choose} onClose={close} />}
    </div>
  );
}
