import type { ReactNode } from 'react';

/** Stands in place of a page that has nothing to show. */
export function Notice({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="panel notice">
      <title>{`${title} · chainfold`}</title>
      <h1>{title}</h1>
      {children}
    </section>
  );
}
