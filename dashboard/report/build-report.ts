import type { Candidate } from '../../analyzer/analysis.js';
import { isoWeekOf, weekRange } from '../../analyzer/weeks.js';
import type { Config } from '../../config/config.js';
import type { Filter } from '../../record/filter.js';
import { UserError } from '../../record/user-error.js';
import type { Store } from '../../store/store.js';
import { basisOfSum, toCompress } from '../labels.js';
import { type Evidence, evidenceBefore } from './evidence.js';
import type { Report, ReportedCandidate, Weekly } from './report.js';

const MAX_ACTIONS = 3;

export interface ReportRequest {
  /** Without it, the last complete week, or the week in progress if every timed call is newer than that. */
  week?: string;
  filter: Filter;
  /** Milliseconds since the epoch. */
  now: number;
}

export async function buildReport(store: Store, config: Config, request: ReportRequest): Promise<Report> {
  const { timeZone } = config;
  const { filter, now } = request;
  const gather = (week: string): Promise<Evidence> => {
    const { since, until } = weekRange(week, timeZone);
    if (since > now) throw new UserError(`week ${week} has not begun: this is ${isoWeekOf(now, timeZone)}`);
    return evidenceBefore(until, store, filter, config);
  };

  const current = isoWeekOf(now, timeZone);
  // A range that ends earlier would make every later week look quiet.
  const lastInstant = Math.min(weekRange(current, timeZone).since, filter.until ?? now) - 1;
  let week = isoWeekOf(request.week === undefined ? lastInstant : weekRange(request.week, timeZone).since, timeZone);
  let evidence = await gather(week);
  if (request.week === undefined && evidence.analysis.period === null && evidence.laterCalls > 0) {
    week = current;
    evidence = await gather(week);
  }
  return describeWeek(week, evidence, request, timeZone);
}

function describeWeek(week: string, evidence: Evidence, { filter, now }: ReportRequest, timeZone: string): Report {
  const { analysis, laterCalls } = evidence;
  const { totals, period, weeks } = analysis;
  const { since, until } = weekRange(week, timeZone);
  const before = isoWeekOf(since - 1, timeZone);
  const firstWeek = weeks[0]?.week;

  function weekly<Row extends { week: string }>(rows: Row[], figure: (row: Row) => number): Weekly {
    const [thisWeek = null, weekBefore = null] = [week, before].map((id) => {
      if (firstWeek === undefined || id < firstWeek) return null;
      const row = rows.find((each) => each.week === id);
      return row ? figure(row) : 0;
    });
    return { thisWeek, weekBefore, change: thisWeek === null || weekBefore === null ? null : thisWeek - weekBefore };
  }

  // Fields are picked by name, so that nothing added to a candidate later reaches a report unseen.
  function reported(candidate: Candidate): ReportedCandidate {
    const { id, title, servers, runs, occurrences, verdict, shipped, reason, checklist, savings, trend } = candidate;
    const figures = {
      occurrences: weekly(trend, (row) => row.occurrences),
      tokens: weekly(trend, (row) => row.tokens),
    };
    // A note is free text and may quote recorded values, so it stays behind.
    const status = candidate.decision?.status;
    const decision = status && { status };
    return {
      id,
      title,
      servers,
      runs,
      occurrences,
      verdict,
      shipped,
      decision,
      reason,
      checklist,
      savings,
      weekly: figures,
    };
  }

  const chosen = toCompress(analysis);
  return {
    week: { id: week, from: iso(since), to: iso(until), timeZone, inProgress: now < until },
    filter: describeFilter(filter),
    simulated: analysis.simulated,
    evidence: { runs: totals.runs, calls: totals.calls, turns: totals.turns, period, laterCalls },
    traffic: {
      runs: weekly(weeks, (row) => row.runs),
      calls: weekly(weeks, (row) => row.calls),
      turns: weekly(weeks, (row) => row.turns),
      tokens: weekly(weeks, ({ tokens }) => tokens.arguments + tokens.result),
    },
    actions: chosen.slice(0, MAX_ACTIONS).map(({ id }) => id),
    candidates: analysis.candidates.map(reported),
    savings: { ...analysis.savings, basis: basisOfSum(chosen) },
    escapeHatches: analysis.escapeHatches,
    adoption: analysis.adoption,
    gaps: analysis.gaps,
    assumptions: analysis.assumptions,
  };
}

function describeFilter(filter: Filter): Report['filter'] {
  const given = Object.entries(filter).filter(([, value]) => value !== undefined);
  if (given.length === 0) return null;
  return Object.fromEntries(given.map(([key, value]) => [key, typeof value === 'number' ? iso(value) : value]));
}

function iso(ms: number): string {
  return new Date(ms).toISOString();
}
