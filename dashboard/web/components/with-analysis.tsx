import type { ReactNode } from 'react';
import type { Analysis } from '../../../analyzer/analysis.js';
import { useFilter } from '../filter.js';
import { useAnalysis } from '../queries.js';
import { Connect } from './connect.js';
import { Notice } from './notice.js';
import { SimulatedBanner } from './simulated-banner.js';
import { Status } from './status.js';

/** Shows a page once there is an analysis with calls in it, and the loading, error and empty states until then. */
export function WithAnalysis({ children }: { children(analysis: Analysis): ReactNode }): ReactNode {
  const { data: snapshot, error, isPlaceholderData } = useAnalysis();
  const { filter, search, setFilter } = useFilter();
  const clear = search && (
    <button type="button" onClick={() => setFilter({})}>
      Clear filters
    </button>
  );

  if (error && (!snapshot || isPlaceholderData)) {
    return (
      <Notice title="The analysis could not be loaded">
        <p role="alert">{error.message}</p>
        {clear}
      </Notice>
    );
  }
  if (!snapshot || (isPlaceholderData && snapshot.data.totals.calls === 0)) return <Loading />;

  const analysis = snapshot.data;
  const empty = search ? (
    <Notice title="No calls match these filters">
      {(filter.since || filter.until) && <p>A time range leaves out the calls that were recorded without a time.</p>}
      {clear}
    </Notice>
  ) : (
    <Connect />
  );
  return (
    <div className="stack" aria-busy={isPlaceholderData}>
      {error && (
        <p className="banner failure" role="alert">
          <strong>Not up to date.</strong> {error.message}
        </p>
      )}
      {analysis.simulated && <SimulatedBanner />}
      {analysis.totals.calls === 0 ? (
        empty
      ) : (
        <>
          <Status snapshot={snapshot} />
          {children(analysis)}
        </>
      )}
    </div>
  );
}

function Loading(): ReactNode {
  return (
    <div className="stack">
      <title>chainfold</title>
      <p className="note" role="status">
        Analysing calls…
      </p>
      <div className="skeleton" />
      <div className="skeleton" />
    </div>
  );
}
