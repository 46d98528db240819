import type { ReactNode } from 'react';
import type { Analysis } from '../../../analyzer/analysis.js';
import type { Snapshot } from '../../api-types.js';
import { useFilter } from '../filter.js';
import { useAnalysis } from '../queries.js';
import { Connect } from './connect.js';
import { ClearFilters, Loaded, Loading } from './loaded.js';
import { Notice } from './notice.js';
import { SimulatedBanner } from './simulated-banner.js';
import { Status } from './status.js';

/** Shows a page once there is an analysis with calls in it, and the loading, error and empty states until then. */
export function WithAnalysis({ children }: { children(analysis: Analysis): ReactNode }): ReactNode {
  const query = useAnalysis();
  const { filter, search } = useFilter();

  function shown(analysis: Analysis, snapshot: Snapshot<Analysis>): ReactNode {
    if (analysis.totals.calls > 0) {
      return (
        <>
          {analysis.simulated && <SimulatedBanner />}
          <Status snapshot={snapshot} />
          {children(analysis)}
        </>
      );
    }
    // That the previous filter matched nothing says nothing of this one.
    if (query.isPlaceholderData) return <Loading what="analysis" />;
    if (!search) return <Connect />;
    return (
      <Notice title="No calls match these filters">
        {(filter.since || filter.until) && <p>A time range leaves out the calls that were recorded without a time.</p>}
        <ClearFilters />
      </Notice>
    );
  }
  return (
    <Loaded query={query} what="analysis">
      {shown}
    </Loaded>
  );
}
