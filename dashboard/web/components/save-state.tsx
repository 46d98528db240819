import type { ReactNode } from 'react';

/** How a form's last write went. */
export function SaveState({ write }: { write: { error: Error | null; isSuccess: boolean } }): ReactNode {
  if (write.error) {
    return (
      <span className="fault" role="alert">
        Not saved. {write.error.message}
      </span>
    );
  }
  return (
    <span className="note" aria-live="polite">
      {write.isSuccess && 'Saved.'}
    </span>
  );
}
