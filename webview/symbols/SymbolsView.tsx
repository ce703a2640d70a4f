import type { JSX } from 'preact';
import { grouped } from '../../src/core/base/text';
import type { Summary, SymbolRow } from '../../src/protocol';
import { classes, LinkButton } from '../controls/basics';
import { hoverOf } from '../controls/Tooltip';
import { pendingRow, VirtualList } from '../controls/VirtualList';
import { menuContext, request, runCommand } from '../store/host';
import { jump, revealIn } from '../store/navigation';
import { useRows } from '../store/pages';
import { state, update } from '../store/state';

type Entry = Extract<SymbolRow, { symbol: number }>;

const TOKEN = /("[^"\n]*"|[\p{L}\p{N}_$]+)/u;
const ROW_CHARACTERS = 300;

/** Colours a declaration knowing only its language's keywords, and the name that it declares. */
function Declaration({
  text,
  name,
  keywords,
}: {
  text: string;
  name: string;
  keywords?: readonly string[];
}): JSX.Element {
  if (!keywords) return <>{text}</>;
  const declared = name.split(TOKEN).at(-2);
  const classOf = (token: string): string | undefined => {
    if (keywords.includes(token)) return 'token-keyword';
    if (token === declared) return 'token-name';
    if (/^["\d]/.test(token)) return 'token-literal';
    return /^(\p{Lu}|([iufs]\d+|u?int|float|bool|char|string)$)/u.test(token) ? 'token-type' : undefined;
  };
  return (
    <>
      {text
        .split(TOKEN)
        .map((part, index) =>
          index % 2 === 1 && classOf(part) ? <span class={classOf(part)}>{part}</span> : part,
        )}
    </>
  );
}

function Description({ entry, keywords }: { entry: Entry; keywords?: readonly string[] }): JSX.Element {
  return (
    <>
      <pre class="code">
        <Declaration text={entry.signature ?? entry.name} name={entry.name} keywords={keywords} />
      </pre>
      {entry.rawName && <p class="code muted">{entry.rawName}</p>}
      {entry.documentation && <p class="documentation">{entry.documentation}</p>}
    </>
  );
}

/** A declaration of several lines on one, its parts separated by commas. */
function oneLine(text: string): string {
  return text
    .slice(0, ROW_CHARACTERS)
    .replace(/(?<![:{\s])\n\s+/g, ', ')
    .replace(/\s+/g, ' ');
}

export function SymbolsView({ summary: { keywords } }: { summary: Summary }): JSX.Element {
  const { generation, symbolFocus } = state;
  const rows = useRows((span) => request('symbols', span), [generation]);
  const focused = rows.peek(symbolFocus);
  const entry = focused && 'symbol' in focused ? focused : undefined;
  const select = (index: number): void => update({ symbolFocus: index, ...revealIn({ symbols: index }) });
  const showBytes = ({ symbol }: Entry): Promise<void> => jump({ kind: 'symbol', symbol }, 'outline');
  const showMember = ({ member }: Entry): Promise<void> =>
    jump({ kind: 'member', member: member! }, 'outline');

  function onKey({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
    if (entry && key === 'Enter') void showBytes(entry);
    else if (entry && key === 'c' && (ctrlKey || metaKey))
      runCommand('copyValue', { kind: 'symbol', symbol: entry.symbol });
    else return false;
    return true;
  }

  function renderRow(index: number): JSX.Element {
    const row = rows.peek(index);
    if (!row) return pendingRow(index);
    const common = {
      id: `symbol-${index}`,
      role: 'row',
      class: classes('row', 'heading' in row && 'heading', index === symbolFocus && 'active'),
      'aria-rowindex': index + 1,
      'aria-selected': index === symbolFocus,
      onMouseDown: () => select(index),
    } as const;
    if ('heading' in row) {
      return (
        <div key={index} {...common}>
          <span role="rowheader">
            {row.heading} <span class="badge">{grouped(row.count)}</span>
          </span>
        </div>
      );
    }
    return (
      <div
        key={index}
        {...common}
        onDblClick={() => showBytes(row)}
        {...hoverOf(() => <Description entry={row} keywords={keywords} />)}
      >
        <span role="gridcell" class="declaration code">
          <Declaration text={oneLine(row.signature ?? row.name)} name={row.name} keywords={keywords} />
        </span>
        <span role="gridcell" class="remark muted">
          {row.documentation?.split('\n', 1)[0]}
        </span>
        {row.memberName !== undefined && (
          <span role="gridcell" class="owner follow" onClick={() => showMember(row)}>
            {row.memberName}
          </span>
        )}
      </div>
    );
  }

  const attributes = {
    role: 'grid',
    'aria-label': 'Symbols',
    'aria-rowcount': rows.total,
    'data-vscode-context': menuContext(entry && { kind: 'symbol', symbol: entry.symbol }, {
      name: true,
      value: true,
      bytes: true,
    }),
  } as const;
  return (
    <>
      <VirtualList
        name="symbols"
        {...{ attributes, onKey, renderRow }}
        count={rows.total}
        active={symbolFocus}
        activeId={focused && `symbol-${symbolFocus}`}
        onMove={select}
      />
      <section class="details" aria-label="Details" tabIndex={0}>
        {entry ? (
          <>
            <div class="details-main">
              <Description entry={entry} keywords={keywords} />
            </div>
            <div class="details-title">
              <LinkButton onClick={() => showBytes(entry)}>Show bytes</LinkButton>
              {entry.memberName !== undefined && (
                <LinkButton onClick={() => showMember(entry)}>Show member</LinkButton>
              )}
            </div>
          </>
        ) : (
          <p class="muted">Select a symbol to see all of it.</p>
        )}
      </section>
    </>
  );
}
