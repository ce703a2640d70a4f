// The selected type: its layout as a table and as a picture, its source, and the members that define it. Where
// members define it differently, the definitions stand side by side.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted, grouped } from '../../src/core/base/text';
import type { LayoutLine, TypeDefinition, TypeDetails } from '../../src/protocol';
import { classes, Icon, LinkButton } from '../controls/basics';
import { Code, goToSource } from '../controls/Code';
import { jump } from '../store/navigation';
import { BytePicture, colourClass } from './BytePicture';

interface LayoutTableProps {
  lines: LayoutLine[];
  /** The index of the line under the pointer, here or in the picture. */
  pointed: number | undefined;
  onPoint: (line: number | undefined) => void;
}

function LayoutTable({ lines, pointed, onPoint }: LayoutTableProps): JSX.Element {
  const isEnumeration = lines[0]?.role === 'enumerator';
  return (
    <table class="layout" onMouseLeave={() => onPoint(undefined)}>
      <thead>
        <tr>
          <th class="figure">{isEnumeration ? 'Value' : 'Offset'}</th>
          {!isEnumeration && <th class="figure">Size</th>}
          <th>{isEnumeration ? 'Name' : 'Field'}</th>
        </tr>
      </thead>
      <tbody>
        {lines.map((line, index) => (
          <tr
            class={classes(`line-${line.role}`, line.differs && 'differs', index === pointed && 'pointed')}
            onMouseEnter={() => onPoint(index)}
          >
            <td class="figure code">{line.offset}</td>
            {!isEnumeration && <td class="figure code">{line.size}</td>}
            <td class="code" style={{ '--depth': line.depth }}>
              {line.extent && <span class={`swatch ${colourClass(line, index)}`} />}
              {line.role === 'padding' ? line.label : <Code runs={line.code} name={line.label} />}{' '}
              {line.differs && <Icon name="warning" label="differs" />}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Origins({ definition }: { definition: TypeDefinition }): JSX.Element {
  const { source, members, memberCount } = definition;
  return (
    <dl class="references pairs">
      {source && (
        <>
          <dt>Source</dt>
          <dd>
            <LinkButton title="Go to Source (Enter in the list)" onClick={() => goToSource(source)}>
              {source.text}
            </LinkButton>
          </dd>
        </>
      )}
      {memberCount > 0 && (
        <>
          <dt>Defined in</dt>
          <dd>
            <ul>
              {members.map(({ member, name }) => (
                <li>
                  <LinkButton title="Show member" onClick={() => jump({ kind: 'member', member }, 'outline')}>
                    {name}
                  </LinkButton>
                </li>
              ))}
              {memberCount > members.length && (
                <li class="muted">and {counted(memberCount - members.length, 'other')}</li>
              )}
            </ul>
          </dd>
        </>
      )}
    </dl>
  );
}

function Definition({ definition }: { definition: TypeDefinition }): JSX.Element {
  const { heading, facts, size, lines, omittedLines } = definition;
  const [pointed, onPoint] = useState<number | undefined>(undefined);
  return (
    <div class="definition">
      <h2 class="code">
        <Code runs={heading} />
      </h2>
      <p class="muted">{facts}</p>
      {!!size && <BytePicture {...{ size, lines, pointed, onPoint }} />}
      {lines.length > 0 && <LayoutTable {...{ lines, pointed, onPoint }} />}
      {omittedLines > 0 && (
        <p class="muted">
          And {grouped(omittedLines)} more, which <span class="code">libscope types</span> prints.
        </p>
      )}
      <Origins definition={definition} />
    </div>
  );
}

export function TypePane({
  details: { name, definitions, conflicts, ambiguity },
}: {
  details: TypeDetails;
}): JSX.Element {
  if (definitions.length === 0) {
    return (
      <p role="status">
        The debug information of this file has no definition of <span class="code">{name}</span>. A compiler
        leaves out a type that the code only points to, or that it expects another object to describe.
      </p>
    );
  }
  return (
    <>
      {conflicts.map((conflict) => (
        <p class="banner" role="status">
          <Icon name="warning" label="warning" />
          <span class="banner-message">{conflict}</span>
        </p>
      ))}
      {ambiguity !== undefined && (
        <p class="ambiguity" role="status">
          <Icon name="info" /> {ambiguity}
        </p>
      )}
      <div class="definitions">
        {definitions.map((definition) => (
          <Definition definition={definition} />
        ))}
      </div>
    </>
  );
}
