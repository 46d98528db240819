import {
  type Query,
  type QueryClient,
  type UseMutationResult,
  useMutation,
  useQuery,
  useQueryClient,
} from '@tanstack/react-query';
import type { CandidateDecision, CostAssumptions } from '../../record/decision.js';
import type { DecisionState, Snapshot } from '../api-types.js';
import { get, put } from './queries.js';

const PATH = '/api/decisions';
const CATCH_UP = { tries: 10, everyMs: 300 };

/** Straight from the store, so that a form shows what was saved while a slow analysis still catches up. */
export function useDecisions(): DecisionState | undefined {
  return useQuery({ queryKey: [PATH], queryFn: () => get<DecisionState>(PATH) }).data;
}

/** Saves some parts of a candidate's decision, and keeps the others as the store has them now. */
export function useDecideCandidate(id: string): UseMutationResult<DecisionState, Error, Change> {
  return useWrite(async (change: Change) => {
    const { candidates } = await get<DecisionState>(PATH);
    return put(`${PATH}/candidates/${encodeURIComponent(id)}`, change(candidates[id] ?? {}));
  });
}
type Change = (before: CandidateDecision) => CandidateDecision;

export function useDecideCost(): UseMutationResult<DecisionState, Error, CostAssumptions> {
  return useWrite((cost: CostAssumptions) => put(`${PATH}/cost`, cost));
}

function useWrite<T>(mutationFn: (value: T) => Promise<DecisionState>): UseMutationResult<DecisionState, Error, T> {
  const client = useQueryClient();
  return useMutation({
    mutationFn,
    networkMode: 'always',
    // One at a time, so that no write starts from a decision that another is about to replace.
    scope: { id: PATH },
    async onSuccess(state) {
      await client.cancelQueries({ queryKey: [PATH] });
      client.setQueryData([PATH], state);
      void catchUp(client);
    },
  });
}

/** Asks for the new analysis sooner than a poll would. One that takes longer still is left to the polls. */
async function catchUp(client: QueryClient): Promise<void> {
  const predicate = ({ queryKey }: Query): boolean => String(queryKey[0]).startsWith('/api/analysis');
  for (let tries = 0; tries < CATCH_UP.tries; tries++) {
    await client.invalidateQueries({ predicate });
    const shown = client.getQueriesData<Snapshot<unknown>>({ predicate, type: 'active' });
    if (!shown.some(([, snapshot]) => snapshot?.stale)) return;
    await new Promise((resolve) => setTimeout(resolve, CATCH_UP.everyMs));
  }
}
