// Source text from debug information, in which the names of types can be followed, and links to source files.
import type { JSX } from 'preact';
import type { CodeRun, SourceLink } from '../../src/protocol';
import { request } from '../store/host';
import { followType } from '../store/navigation';
import { Declaration } from '../symbols/Declaration';

/** The words that declarations in C, C++ and Rust are spelled with. */
const SYNTAX = {
  keywords: (
    '_Atomic _Bool bool char class const double dyn enum extern float fn int long mut restrict short signed ' +
    'static struct type typedef union unsigned virtual void volatile'
  ).split(' '),
};

interface CodeProps {
  runs: CodeRun[];
  /** The name that the text declares, which is shown in bold. */
  name?: string;
  /** Set in a row of a list or in a tooltip, where nothing may take the keyboard focus. */
  isMouseOnly?: boolean;
}

/** A button would not wrap with the text around it, and the name of a template can be several lines long. */
function TextLink(props: {
  children: string;
  title: string;
  isMouseOnly?: boolean;
  onFollow: () => unknown;
}): JSX.Element {
  const { children, title, isMouseOnly, onFollow } = props;
  const keyboardAttributes = {
    role: 'link',
    tabIndex: 0,
    onKeyDown: ({ key }: KeyboardEvent) => key === 'Enter' && onFollow(),
  } as const;
  return (
    <span class="follow" title={title} onClick={onFollow} {...(!isMouseOnly && keyboardAttributes)}>
      {children}
    </span>
  );
}

export function Code({ runs, name = '', isMouseOnly }: CodeProps): JSX.Element {
  return (
    <>
      {runs.map(({ text, type }) =>
        type ? (
          <TextLink title="Show this type" isMouseOnly={isMouseOnly} onFollow={() => followType(type)}>
            {text}
          </TextLink>
        ) : (
          <Declaration text={text} name={name} syntax={SYNTAX} coloursTypes={false} />
        ),
      )}
    </>
  );
}

export function goToSource(source: SourceLink | undefined): void {
  if (source) void request('goToSource', source.position);
}

/** The file and line in a row of a list. */
export function ShortSource({ source }: { source: SourceLink }): JSX.Element {
  return (
    <TextLink title={`Go to ${source.text}`} isMouseOnly onFollow={() => goToSource(source)}>
      {source.shortText}
    </TextLink>
  );
}
