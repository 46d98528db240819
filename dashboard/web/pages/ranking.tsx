import type { ReactNode } from 'react';
import type { Analysis } from '../../../analyzer/analysis.js';
import { Caveats } from '../components/caveats.js';
import { Chart } from '../components/chart.js';
import { Headline } from '../components/headline.js';
import { RankingTable } from '../components/ranking-table.js';

const TOOLS_SHOWN = 6;

export function RankingPage({ analysis }: { analysis: Analysis }): ReactNode {
  const { candidates, weeks, tools } = analysis;
  return (
    <>
      <title>Candidates · chainfold</title>
      <Headline analysis={analysis} />
      {candidates.length > 0 && <RankingTable candidates={candidates} />}
      <div className="columns">
        <Chart
          title="Largest results"
          note="Result tokens by tool"
          unit="tokens"
          direction="rows"
          points={tools
            .map(({ tool, tokens }) => ({ label: tool, value: tokens.result }))
            .sort((a, b) => b.value - a.value)
            .slice(0, TOOLS_SHOWN)}
        />
        {weeks.length > 1 ? (
          <Chart
            title="Calls by week"
            unit="calls"
            direction="columns"
            points={weeks.map(({ week, calls }) => ({ label: week, value: calls }))}
          />
        ) : (
          <Chart
            title="Most called"
            note="Calls by tool"
            unit="calls"
            direction="rows"
            points={tools
              .map(({ tool, calls }) => ({ label: tool, value: calls }))
              .sort((a, b) => b.value - a.value)
              .slice(0, TOOLS_SHOWN)}
          />
        )}
      </div>
      <Caveats analysis={analysis} />
    </>
  );
}
