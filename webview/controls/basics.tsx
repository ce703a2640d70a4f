// Icons, buttons and small helpers that the whole page uses.
import type { JSX } from 'preact';
import type { Diagnostic } from '../../src/protocol';

/** `name` is a class in icons.css. An icon without a label is hidden from screen readers. */
export function Icon({ name, label }: { name: string; label?: string }): JSX.Element {
  return label ? (
    <span class={`icon ${name}`} role="img" aria-label={label} />
  ) : (
    <span class={`icon ${name}`} aria-hidden="true" />
  );
}

interface IconButtonProps {
  icon: string;
  label: string;
  disabled?: boolean;
  onClick: () => unknown;
}

/** Stays focusable when disabled, so that the focus is not lost when its own click disables it. */
export function IconButton({ icon, label, disabled, onClick }: IconButtonProps): JSX.Element {
  return (
    <button
      class="icon-button"
      title={label}
      aria-label={label}
      aria-disabled={disabled}
      onClick={() => {
        if (!disabled) onClick();
      }}
    >
      <Icon name={icon} />
    </button>
  );
}

interface LinkButtonProps {
  children: string;
  title?: string;
  onClick: () => unknown;
}

export function LinkButton({ children, title, onClick }: LinkButtonProps): JSX.Element {
  return (
    <button class="link" title={title} onClick={onClick}>
      {children}
    </button>
  );
}

export function worstSeverity(problems: Diagnostic[]): Diagnostic['severity'] | undefined {
  return problems.some(({ severity }) => severity === 'error') ? 'error' : problems[0]?.severity;
}

export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}

/** The attributes of a row in a grid that has one header row and one selected row. `prefix` starts the row's id. */
export function gridRow(prefix: string, index: number, selected: number): JSX.IntrinsicElements['div'] {
  return {
    id: `${prefix}-${index}`,
    role: 'row',
    class: classes('row', index === selected && 'active'),
    'aria-rowindex': index + 2,
    'aria-selected': index === selected,
  };
}

/** Restores Cut, Copy and Paste in the context menu. They are turned off for the rest of the page. */
export const TEXT_INPUT_MENU = JSON.stringify({ preventDefaultContextMenuItems: false });
