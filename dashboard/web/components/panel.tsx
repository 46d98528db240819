import { type ReactNode, useId } from 'react';

export function Panel({ title, note, children }: { title: string; note?: ReactNode; children: ReactNode }): ReactNode {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        {note && <div className="note">{note}</div>}
      </header>
      {children}
    </section>
  );
}
