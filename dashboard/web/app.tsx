import type { ReactNode } from 'react';
import { Route, Switch } from 'wouter';
import { Layout } from './components/layout.js';
import { Notice } from './components/notice.js';
import { PageLink } from './components/page-link.js';
import { WithAnalysis } from './components/with-analysis.js';
import { CandidatePage } from './pages/candidate.js';
import { RankingPage } from './pages/ranking.js';

export function App(): ReactNode {
  return (
    <Layout>
      <Switch>
        <Route path="/candidates/:id">
          {({ id }) => <WithAnalysis>{(analysis) => <CandidatePage analysis={analysis} id={id} />}</WithAnalysis>}
        </Route>
        <Route path={/^\/(candidates\/?)?$/}>
          <WithAnalysis>{(analysis) => <RankingPage analysis={analysis} />}</WithAnalysis>
        </Route>
        <Route>
          <Notice title="No such page">
            <PageLink to="/">Go to the ranking</PageLink>
          </Notice>
        </Route>
      </Switch>
    </Layout>
  );
}
