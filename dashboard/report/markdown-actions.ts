import type { Amounts } from '../../analyzer/analysis.js';
import { compact, count, counted, duration, money } from '../../analyzer/wording.js';
import { CRITERION_NAMES, OUTCOMES, payback, UNKNOWN, verdictOf } from '../labels.js';
import { list, table, text } from './markdown-syntax.js';
import type { Report, ReportedCandidate, Weekly } from './report.js';

/** The chains to build next. Without any, the best one is shown all the same, so that the reader sees what it lacks. */
export function actions({ candidates, actions: ids }: Report): string[] {
  const chosen = candidates.filter(({ id }) => ids.includes(id));
  const best = candidates.find(({ shipped, decision }) => !shipped && decision?.status !== 'dismissed');
  const heading = '## What to build next';
  if (!best && candidates.length > 0) return [heading, 'Nothing more to compress: every chain has its tool.'];
  if (!best) return [heading, 'Nothing to compress yet: no chain recurs in enough runs.'];
  if (chosen.length > 0) return [heading, ...chosen.flatMap((each, index) => action(each, `${index + 1}. Compress`))];
  return [heading, 'Nothing to compress yet. This chain ranks first.', ...action(best, `${verdictOf(best)}:`)];
}

function action(candidate: ReportedCandidate, lead: string): string[] {
  const { savings, weekly } = candidate;
  const { low, high } = savings.range;
  return [
    `### ${lead} ${text(candidate.title)}`,
    text(candidate.reason),
    list([
      `**Would have saved** ${amounts(savings)} (${savings.basis}; from ${money(low.usd)} to ${money(high.usd)})`,
      `**Seen** ${counted(candidate.occurrences, 'time')} in ${counted(candidate.runs, 'run')}, on ${text(candidate.servers.join(', '))}`,
      `**This week** ${inWeek(weekly.occurrences, weekly.tokens)}`,
      `**Payback** ${payback(savings)}`,
      `**In full** \`chainfold analyze ${candidate.id}\``,
    ]),
    table(
      ['Check', 'For or against compressing', 'Evidence'],
      candidate.checklist.map(({ id, outcome, evidence }) => [
        CRITERION_NAMES[id],
        `${OUTCOMES[outcome].mark} ${OUTCOMES[outcome].label}`,
        text(evidence),
      ]),
    ),
  ];
}

export function amounts({ tokens, usd, turns, seconds }: Amounts): string {
  const waiting = seconds === null ? '' : `, ${duration(seconds)} of waiting`;
  return `${compact(tokens)} tokens, ${money(usd)}, ${counted(turns, 'model turn')}${waiting}`;
}

function inWeek({ thisWeek, change }: Weekly, tokens: Weekly): string {
  if (thisWeek === null || tokens.thisWeek === null) return UNKNOWN;
  const seen =
    thisWeek === 0 ? 'not seen' : `seen ${counted(thisWeek, 'time')}, worth ${compact(tokens.thisWeek)} tokens`;
  if (change === null) return `${seen}; the week before is ${UNKNOWN}`;
  if (change === 0) return `${seen}, the same as the week before`;
  return `${seen}; ${count(Math.abs(change))} ${change > 0 ? 'more' : 'fewer'} than the week before`;
}
