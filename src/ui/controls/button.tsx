import type { ComponentChildren } from 'preact';
import { Icon, type IconName } from './icon.tsx';

interface ButtonProps {
  icon?: IconName;
  /** The name of a button that shows only its icon. */
  label?: string;
  kind?: 'primary' | 'danger' | 'quiet';
  submit?: boolean;
  disabled?: boolean;
  pressed?: boolean;
  expanded?: boolean;
  onClick?: (button: HTMLElement) => void;
  children?: ComponentChildren;
}

export function Button({
  icon,
  label,
  kind,
  submit,
  disabled,
  pressed,
  expanded,
  onClick,
  children,
}: ButtonProps) {
  return (
    <button
      type={submit ? 'submit' : 'button'}
      class={`button ${kind ?? ''} ${children ? '' : 'icon-only'}`}
      aria-label={label}
      aria-pressed={pressed}
      aria-expanded={expanded}
      title={label}
      disabled={disabled}
      onClick={({ currentTarget }) => onClick?.(currentTarget)}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
