import type { ComponentProps, ReactNode } from 'react';
import { Link } from 'wouter';
import { useFilter } from '../filter.js';

/** A link to another page that keeps the filter. */
export function PageLink({ to, ...rest }: { to: string } & Omit<ComponentProps<'a'>, 'href'>): ReactNode {
  return <Link href={`${to}${useFilter().search}`} {...rest} />;
}

export function candidatePath(id: string): string {
  return `/candidates/${encodeURIComponent(id)}`;
}

export function runPath(id: string): string {
  return `/runs/${encodeURIComponent(id)}`;
}
