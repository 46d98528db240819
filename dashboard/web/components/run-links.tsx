import type { ReactNode } from 'react';
import { PageLink, runPath } from './page-link.js';

export function RunLinks({ runs }: { runs: string[] }): ReactNode {
  return (
    <ul className="examples">
      {[...new Set(runs)].map((run) => (
        <li key={run}>
          <PageLink to={runPath(run)}>
            <code>{run}</code>
          </PageLink>
        </li>
      ))}
    </ul>
  );
}
