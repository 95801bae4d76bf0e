import type { ComponentChildren, JSX } from 'preact';

interface NoticeProps {
  children: ComponentChildren;
  isError?: boolean;
  action?: { label: string; run(): void };
}

export function Notice({ children, isError, action }: NoticeProps): JSX.Element {
  return (
    <div class={isError ? 'notice error' : 'notice'} role={isError ? 'alert' : 'status'}>
      <span>{children}</span>
      {action && (
        <button type="button" onClick={action.run}>
          {action.label}
        </button>
      )}
    </div>
  );
}

export function Failure({ children, retry }: { children: ComponentChildren; retry(): void }): JSX.Element {
  return (
    <Notice isError action={{ label: 'Try again', run: retry }}>
      {children}
    </Notice>
  );
}
