// The pane under the Structure tab, which describes the selected row and interprets the selected bytes.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { visible } from '../../src/core/base/text';
import { utf8 } from '../../src/core/bytes/encodings';
import type { ByteRange, OutlineRow } from '../../src/protocol';
import { LinkButton } from '../controls/basics';
import { request, runCommand } from '../store/host';
import { jump, show, showPatched } from '../store/navigation';
import { state } from '../store/state';
import { FieldFacts, rangeText } from './FieldFacts';

const MAX_TEXT_BYTES = 64;
const BYTES_READ_AT_CURSOR = 16;

/** Gives the unsigned value, followed in brackets by the signed value if that is negative. */
function bigEndianIntegerText(bytes: Uint8Array): string {
  const unsigned = bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  const signed = BigInt.asIntN(8 * bytes.length, unsigned);
  return signed < 0 ? `${unsigned} (${signed})` : String(unsigned);
}

/** The selected bytes as integers and as text. A lone byte is read with those that follow it. */
function ByteReadings({ range }: { range: ByteRange }): JSX.Element | null {
  const [loaded, setLoaded] = useState<{ range: ByteRange; bytes: Uint8Array } | undefined>(undefined);
  useEffect(() => {
    let isCurrent = true;
    const size = range.size === 1 ? BYTES_READ_AT_CURSOR : Math.min(range.size, MAX_TEXT_BYTES);
    void request('bytes', { offset: range.offset, size }).then((bytes) => {
      if (isCurrent) setLoaded({ range, bytes });
    });
    return () => {
      isCurrent = false;
    };
  }, [range, state.generation]);
  if (!loaded) return null;
  const { bytes } = loaded;
  const isOneInteger = loaded.range.size > 1 && loaded.range.size <= 8;
  const widths = isOneInteger ? [loaded.range.size] : [1, 2, 4, 8];
  return (
    <table class="readings code" aria-label={`Readings of ${rangeText(loaded.range)}`}>
      <thead>
        <tr>
          <td />
          <th scope="col">Little-endian</th>
          <th scope="col">Big-endian</th>
        </tr>
      </thead>
      <tbody>
        {widths
          .filter((width) => width <= bytes.length)
          .map((width) => (
            <tr>
              <th scope="row">{8 * width}-bit</th>
              <td>{bigEndianIntegerText(bytes.slice(0, width).reverse())}</td>
              <td>{bigEndianIntegerText(bytes.slice(0, width))}</td>
            </tr>
          ))}
        <tr>
          <th scope="row">Text</th>
          <td colSpan={2}>{visible(utf8(bytes).replace(/\p{Cc}/gu, '·'))}</td>
        </tr>
      </tbody>
    </table>
  );
}

function Breadcrumbs({ row }: { row: OutlineRow }): JSX.Element {
  const steps = row.key.split('/');
  const ancestors = steps.slice(0, -1).map((_, depth) => steps.slice(0, depth + 1).join('/'));
  return (
    <span class="path">
      {ancestors.map((key) => (
        <>
          <LinkButton onClick={() => show({ kind: 'row', key })}>{state.expansion?.[key] || '…'}</LinkButton>
          {' › '}
        </>
      ))}
      <strong>{row.label}</strong>
    </span>
  );
}

export function Details(): JSX.Element {
  const { selected: row, range, byteCursor } = state;
  return (
    <section class={row || byteCursor ? 'details' : 'details empty'} aria-label="Details" tabIndex={0}>
      {row ? (
        <div class="details-main">
          <div class="details-title">
            <Breadcrumbs row={row} />
            {row.link && <LinkButton onClick={() => jump(row.link!, 'outline')}>Follow Link</LinkButton>}
            {row.patches && (
              <LinkButton title="Shift+Enter" onClick={() => showPatched(row)}>
                Show Patched Bytes
              </LinkButton>
            )}
            {row.hasCode && (
              <LinkButton onClick={() => runCommand('showCode', { kind: 'row', key: row.key })}>
                Show Code
              </LinkButton>
            )}
            {row.member && (
              <LinkButton onClick={() => runCommand('openMember', { kind: 'row', key: row.key })}>
                Open Member
              </LinkButton>
            )}
            {row.member && (
              <LinkButton onClick={() => runCommand('extract', { kind: 'row', key: row.key })}>
                Extract…
              </LinkButton>
            )}
          </div>
          <FieldFacts row={row} />
        </div>
      ) : (
        <p class="muted">Select a field or a byte to see what it is for.</p>
      )}
      {byteCursor && range && <ByteReadings range={range} />}
    </section>
  );
}
