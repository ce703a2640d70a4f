// The pane under the Symbols tab, and the actions on a symbol that the pane and the rows share.
import type { JSX } from 'preact';
import type { DeclarationSyntax, SymbolDeclaration, SymbolEntry } from '../../src/protocol';
import { LinkButton } from '../controls/basics';
import { Code, goToSource } from '../controls/Code';
import { References } from '../controls/References';
import { runCommand } from '../store/host';
import { jump } from '../store/navigation';
import { Declaration } from './Declaration';

interface SymbolDescriptionProps {
  entry: SymbolEntry;
  syntax?: DeclarationSyntax;
  declaration?: SymbolDeclaration;
}

export function showRecord({ symbol, inMember }: SymbolEntry): void {
  void jump({ kind: 'symbol', symbol, inMember }, 'outline');
}

export function showCode({ symbol, inMember }: SymbolEntry): void {
  runCommand('showCode', { kind: 'symbol', symbol, inMember });
}

export function showContents({ contents }: SymbolEntry): void {
  if (contents) void jump({ kind: 'bytes', ...contents }, 'hex');
}

export function showMember({ member }: SymbolEntry): void {
  void jump({ kind: 'member', member: member! }, 'outline');
}

/** A symbol's full text and documentation, for its tooltip and for the details pane. */
export function SymbolDescription({ entry, syntax, declaration }: SymbolDescriptionProps): JSX.Element {
  const { code, source } = declaration ?? {};
  return (
    <>
      {(!code || declaration?.isUnderOtherName) && (
        <pre class="code">
          <Declaration text={entry.signature ?? entry.name} name={entry.name} syntax={syntax} />
        </pre>
      )}
      {code && (
        <pre class="code">
          <Code runs={code} name={declaration?.name} />
        </pre>
      )}
      {source && <p class="muted">{source.text}</p>}
      {entry.rawName && <p class="code muted">{entry.rawName}</p>}
      {entry.documentation && <p class="documentation">{entry.documentation}</p>}
      {entry.dll !== undefined && entry.section !== undefined && <p>Imported from {entry.dll}</p>}
      {entry.sizeIsInferred && (
        <p class="muted">
          The format records no size. This one reaches to the next symbol, or to the end of the section.
        </p>
      )}
    </>
  );
}

export function SymbolDetails({ entry, syntax, declaration }: Partial<SymbolDescriptionProps>): JSX.Element {
  return (
    <section class={entry ? 'details' : 'details empty'} aria-label="Details" tabIndex={0}>
      {entry ? (
        <>
          <div class="details-main">
            <div class="details-title">
              {entry.hasCode && (
                <LinkButton title="Enter" onClick={() => showCode(entry)}>
                  Show Code
                </LinkButton>
              )}
              {declaration?.source && (
                <LinkButton title="Ctrl+Shift+Enter" onClick={() => goToSource(declaration.source)}>
                  Go to Source
                </LinkButton>
              )}
              <LinkButton
                title={`The record that declares it (${entry.hasCode ? 'Ctrl+' : ''}Enter)`}
                onClick={() => showRecord(entry)}
              >
                Show Bytes
              </LinkButton>
              {entry.contents && (
                <LinkButton
                  title="The code or data that it names (Shift+Enter)"
                  onClick={() => showContents(entry)}
                >
                  Show Contents
                </LinkButton>
              )}
              {entry.memberName !== undefined && (
                <LinkButton onClick={() => showMember(entry)}>Show Member</LinkButton>
              )}
            </div>
            <SymbolDescription {...{ entry, syntax, declaration }} />
          </div>
          {(entry.kind !== undefined || entry.hasCode) && (
            <References subject={{ kind: 'symbol', symbol: entry.symbol, inMember: entry.inMember }} />
          )}
        </>
      ) : (
        <p class="muted">Select a symbol to see all of it.</p>
      )}
    </section>
  );
}
