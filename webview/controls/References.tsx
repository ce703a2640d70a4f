import { type JSX } from 'preact';
import type { ReferenceLink, ReferenceSubject } from '../../src/protocol';
import { request, useAnswer } from '../store/host';
import { selectMember } from '../store/navigation';
import { state, update } from '../store/state';
import { LinkButton } from './basics';

const SELECTION_PAUSE_MS = 150;

export function ReadAllButton({ label }: { label: string }): JSX.Element {
  return (
    <LinkButton title="Reads every member of this large file" onClick={() => update({ readsAll: true })}>
      {label}
    </LinkButton>
  );
}

async function follow(to: NonNullable<ReferenceLink['to']>): Promise<void> {
  if (!('member' in to)) return request('showSite', to);
  await selectMember(to.member);
  update({ focus: { on: 'members' } });
}

function Link({ link: { text, note, to } }: { link: ReferenceLink }): JSX.Element {
  return (
    <li>
      {to ? <LinkButton onClick={() => follow(to)}>{text}</LinkButton> : text}
      {note && <span class="muted"> {note}</span>}
    </li>
  );
}

/** Who defines, uses or needs the selected symbol or member: first within the file, then in the workspace. */
export function References({ subject }: { subject: ReferenceSubject }): JSX.Element {
  const { isLarge } = state.summary!;
  const asks = !isLarge || state.readsAll;
  const within = useAnswer('references', asks && { subject, elsewhere: false }, {
    delay: SELECTION_PAUSE_MS,
    isQuiet: !isLarge,
  });
  const elsewhere = useAnswer('references', within !== undefined && { subject, elsewhere: true }, {
    isQuiet: true,
  });
  if (!asks)
    return (
      <div class="references">
        <ReadAllButton label="Find references" />
      </div>
    );
  return (
    <dl class="references pairs" aria-label="References" aria-busy={!elsewhere}>
      {within?.map(({ title }) => {
        const groups = [...within, ...(elsewhere ?? [])].filter((group) => group.title === title);
        const links = groups.flatMap((group) => group.links);
        return (
          <>
            <dt>{title}</dt>
            <dd>
              <ul>
                {links.map((link) => (
                  <Link link={link} />
                ))}
                {groups.some(({ isCut }) => isCut) && <li class="muted">and more</li>}
                {links.length === 0 && <li class="muted">{elsewhere ? 'none' : 'none in this file'}</li>}
              </ul>
            </dd>
          </>
        );
      })}
    </dl>
  );
}
