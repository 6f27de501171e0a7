import type { ComponentChildren } from 'preact';
import { Button } from './button.tsx';
import { Icon, type IconName } from './icon.tsx';

interface NoticeProps {
  icon: IconName;
  title: string;
  text?: ComponentChildren;
  /** Its buttons. */
  children?: ComponentChildren;
}

/** Fills the place of content that is not there. */
export function Notice({ icon, title, text, children }: NoticeProps) {
  return (
    <div class={`notice ${icon === 'alert' ? 'failed' : ''}`} role={icon === 'alert' ? 'alert' : 'status'}>
      <span class="notice-icon">
        <Icon name={icon} />
      </span>
      <h2>{title}</h2>
      {text && <p>{text}</p>}
      {children && <div class="actions">{children}</div>}
    </div>
  );
}

export function LoadFailure({ what, error, onRetry }: { what: string; error: Error; onRetry(): void }) {
  return (
    <Notice icon="alert" title={`Could not load ${what}`} text={error.message}>
      <Button onClick={onRetry}>Try again</Button>
    </Notice>
  );
}

export function Loading() {
  return (
    <div class="notice" role="status" aria-label="Loading">
      <span class="spinner" />
    </div>
  );
}

export function Alert({ warning, children }: { warning?: boolean; children: ComponentChildren }) {
  return (
    <div class={`alert ${warning ? 'warning' : ''}`} role="alert">
      <Icon name="alert" />
      <div>{children}</div>
    </div>
  );
}
