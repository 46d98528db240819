import { lazy, type ReactNode, Suspense } from 'react';
import { Panel } from './panel.js';

// recharts is most of the code, so the rest of a page does not wait for it.
const Bars = lazy(() => import('./bars.js'));

export interface BarsProps {
  title: string;
  unit: string;
  points: { label: string; value: number }[];
}

export function Chart({ note, ...bars }: BarsProps & { note?: string }): ReactNode {
  return (
    <Panel title={bars.title} note={note}>
      <Suspense fallback={<div className="skeleton" />}>
        <Bars {...bars} />
      </Suspense>
    </Panel>
  );
}
