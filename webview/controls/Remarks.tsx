// Says what debug information is missing, kept elsewhere or damaged.
import type { JSX } from 'preact';
import type { Remark } from '../../src/protocol';
import { request } from '../store/host';
import { Icon, LinkButton } from './basics';

export function Remarks({ remarks }: { remarks: Remark[] }): JSX.Element | null {
  if (remarks.length === 0) return null;
  return (
    <ul class="remarks" aria-label="Remarks on the debug information" tabIndex={0}>
      {remarks.map(({ text, code }) => (
        <li>
          <Icon name={code ? 'warning' : 'info'} label={code ? 'warning' : 'note'} />{' '}
          {code && (
            <LinkButton title="Explain this code" onClick={() => request('explain', { code })}>
              {code}
            </LinkButton>
          )}{' '}
          {text}
        </li>
      ))}
    </ul>
  );
}
