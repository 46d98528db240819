import type { ReactNode } from 'react';
import type { Analysis } from '../../../analyzer/analysis.js';
import { CallTotalsPanel } from '../components/call-totals.js';
import { Caveats } from '../components/caveats.js';
import { Headline } from '../components/headline.js';
import { Recommendations } from '../components/recommendations.js';
import { SpendingPanel } from '../components/spending.js';

export function OverviewPage({ analysis }: { analysis: Analysis }): ReactNode {
  return (
    <>
      <title>Overview · chainfold</title>
      <Headline analysis={analysis} />
      <Recommendations analysis={analysis} />
      <SpendingPanel spending={analysis.spending} />
      <CallTotalsPanel analysis={analysis} />
      <Caveats analysis={analysis} />
    </>
  );
}
