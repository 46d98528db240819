import type { ReactNode } from 'react';
import { Link } from 'wouter';

/** Links to other pages of a list. One without an address is left out. */
export function Pager({ links }: { links: [label: string, address: string | false][] }): ReactNode {
  if (!links.some(([, address]) => address)) return null;
  return (
    <nav className="pager" aria-label="Pages">
      {links.map(
        ([label, address]) =>
          address && (
            <Link key={label} href={address} onClick={() => window.scrollTo(0, 0)}>
              {label}
            </Link>
          ),
      )}
    </nav>
  );
}
