/** What a team has decided. Types and constants only, so that a browser can load it too. */

export const CRITERIA = [
  'stable',
  'repeated',
  'governance',
  'partial-failure',
  'evolving',
  'user-branching',
  'low-volume',
  'diverse-consumers',
] as const;
export type CriterionId = (typeof CRITERIA)[number];

export const DECISION_STATUSES = ['planned', 'shipped', 'dismissed'] as const;
export const MAX_NOTE_LENGTH = 2000;
export const MAX_NAME_LENGTH = 200;

export interface CandidateDecision {
  status?: (typeof DECISION_STATUSES)[number];
  /** The tool that was built. There exactly when the status is `shipped`. */
  tool?: string;
  note?: string;
  /** Yes or no to a check's question. It counts only while the traffic leaves that check unknown. */
  answers?: Partial<Record<CriterionId, boolean>>;
}

/** Each one that is given stands over the config's. */
export interface CostAssumptions {
  baseContextTokens?: number;
  defaultModel?: string;
  cachedShare?: number;
  buildCostUsd?: number;
}

/** All that holds for one candidate, or for costs. An empty one takes back what was decided before. */
export type Decision = {
  /** Milliseconds since the epoch. */
  at: number;
} & ({ candidate: string; value: CandidateDecision } | { candidate?: undefined; value: CostAssumptions });

/** The decisions in force. */
export interface Decisions {
  /** By candidate id. */
  candidates: Record<string, CandidateDecision>;
  cost: CostAssumptions;
}
