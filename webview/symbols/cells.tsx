// The cells of the Symbols tab's three kinds of row: a heading, a declaration, and a symbol in the table.
import type { JSX } from 'preact';
import { grouped } from '../../src/core/base/text';
import type {
  CodeRun,
  DeclarationSyntax,
  SymbolDeclaration,
  SymbolEntry,
  SymbolHeading,
} from '../../src/protocol';
import { ROOM_IN_ROW, withoutTemplateArguments } from '../controls/abbreviate';
import { Icon } from '../controls/basics';
import { Code, ShortSource } from '../controls/Code';
import { isCollapsed } from './arrangement';
import { Declaration, oneLine } from './Declaration';
import { showMember } from './SymbolDetails';

function MemberCell({ entry, class: className }: { entry: SymbolEntry; class: string }): JSX.Element {
  return (
    <span role="gridcell" class={className} title={entry.memberName}>
      <span class="follow" onClick={() => showMember(entry)}>
        {entry.dll ?? entry.memberName}
      </span>
    </span>
  );
}

export function HeadingCell({ row }: { row: SymbolHeading }): JSX.Element {
  const collapsed = isCollapsed(row);
  return (
    <span role="rowheader" aria-expanded={row.key === undefined ? undefined : !collapsed}>
      {row.key !== undefined && <Icon name={collapsed ? 'chevron-right' : 'chevron-down'} />} {row.heading}{' '}
      <span class="badge">{grouped(row.count)}</span>
    </span>
  );
}

interface DeclarationCellsProps {
  entry: SymbolEntry;
  syntax?: DeclarationSyntax;
}

export function DeclarationCells({ entry, syntax }: DeclarationCellsProps): JSX.Element {
  return (
    <>
      <span role="gridcell" class="declaration code">
        <Declaration text={oneLine(entry.signature ?? entry.name)} name={entry.name} syntax={syntax} />
      </span>
      <span role="gridcell" class="remark muted">
        {entry.documentation?.split('\n', 1)[0]}
      </span>
      {entry.memberName !== undefined && <MemberCell entry={entry} class="owner" />}
    </>
  );
}

interface TableCellsProps {
  entry: SymbolEntry;
  declaration?: SymbolDeclaration;
}

function fittedToRow(runs: CodeRun[]): CodeRun[] {
  const length = runs.reduce((sum, { text }) => sum + text.length, 0);
  return length <= ROOM_IN_ROW
    ? runs
    : runs.map((run) => ({ ...run, text: withoutTemplateArguments(run.text) }));
}

function NameCell({ entry, declaration }: TableCellsProps): JSX.Element {
  const symbolName = oneLine(entry.name) || '(unnamed)';
  if (!declaration) {
    return (
      <span role="gridcell" class="name code">
        {symbolName}
      </span>
    );
  }
  const { code, name, isUnderOtherName, source } = declaration;
  return (
    <span role="gridcell" class="name code declared">
      <span>
        {code && !isUnderOtherName ? <Code runs={fittedToRow(code)} name={name} isMouseOnly /> : symbolName}
      </span>
      {source && (
        <span class="source">
          <ShortSource source={source} />
        </span>
      )}
    </span>
  );
}

export function TableCells({ entry, declaration }: TableCellsProps): JSX.Element {
  const { kind, size, sizeIsInferred, memberName, section } = entry;
  const sizePrefix = sizeIsInferred ? '~' : '';
  return (
    <>
      <NameCell {...{ entry, declaration }} />
      <span role="gridcell" class="kind muted">
        {kind}
      </span>
      <span role="gridcell" class="size">
        {size === undefined ? '–' : sizePrefix + grouped(size)}
      </span>
      {memberName === undefined ? (
        <span role="gridcell" class="place muted" title={section}>
          {section ?? entry.dll ?? '–'}
        </span>
      ) : (
        <MemberCell entry={entry} class="place member" />
      )}
    </>
  );
}
