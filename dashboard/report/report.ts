import type { Analysis, Candidate, Check, EscapeHatch, Savings, Verdict } from '../../analyzer/analysis.js';

/** One week's report. It holds no bindings, run ids or other recorded values, so that it can be sent anywhere. */
export interface Report {
  week: {
    /** Such as `2026-W50`. */
    id: string;
    /** ISO times: the week's first instant, and the next week's. */
    from: string;
    to: string;
    timeZone: string;
    inProgress: boolean;
  };
  /** Null when no filter applies. Times are ISO times. */
  filter: { since?: string; until?: string; server?: string; client?: string } | null;
  simulated: boolean;
  /** What the advice rests on: every call up to the week's end, and those without a time. */
  evidence: { runs: number; calls: number; turns: number; period: Analysis['period']; laterCalls: number };
  traffic: { runs: Weekly; calls: Weekly; turns: Weekly; tokens: Weekly };
  /** The ids of the candidates to build next, three at most. */
  actions: string[];
  /** Best first. */
  candidates: ReportedCandidate[];
  savings: Analysis['savings'] & Pick<Savings, 'basis'>;
  escapeHatches: EscapeHatch[];
  adoption: Analysis['adoption'];
  gaps: string[];
  assumptions: string[];
}

/** A figure in the report's week and in the one before. Null is unknown: no call up to then has a time. */
export interface Weekly {
  thisWeek: number | null;
  weekBefore: number | null;
  change: number | null;
}

export interface ReportedCandidate
  extends Pick<Candidate, 'id' | 'title' | 'servers' | 'runs' | 'occurrences' | 'shipped' | 'decision'> {
  verdict: Verdict;
  reason: string;
  checklist: Check[];
  savings: Savings;
  weekly: { occurrences: Weekly; tokens: Weekly };
}
