import { compact, count, counted, money } from '../../analyzer/wording.js';
import { SIMULATED_NOTICE, savesNothing, UNKNOWN, verdictOf } from '../labels.js';
import { actions, amounts } from './markdown-actions.js';
import { beforeAndAfter, escapeHatches } from './markdown-hatches.js';
import { list, table, text } from './markdown-syntax.js';
import type { Report } from './report.js';

const RANKED = 10;

export function renderMarkdown(report: Report): string {
  const sections = [actions, traffic, ranking, beforeAndAfter, escapeHatches, caveats];
  const body = report.evidence.calls === 0 ? [] : sections.flatMap((section) => section(report));
  return `${[...opening(report), ...body].join('\n\n')}\n`;
}

function opening(report: Report): string[] {
  const { week, filter, evidence } = report;
  const days = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: week.timeZone });
  const span = (from: string, to: number): string => text(days.formatRange(new Date(from), to));
  const lines = [`${span(week.from, Date.parse(week.to) - 1)}, ${text(week.timeZone)}.`];
  if (week.inProgress) lines.push('**This week is still in progress**, so its figures are partial.');
  if (filter)
    lines.push(
      `Only calls that match: ${text(
        Object.entries(filter)
          .map((pair) => pair.join(' '))
          .join(', '),
      )}.`,
    );

  if (evidence.calls === 0) {
    lines.push('**No calls were recorded up to the end of this week.**');
  } else {
    if (report.traffic.calls.thisWeek === 0) lines.push('**A quiet week: no recorded call is dated in it.**');
    const timed = evidence.period
      ? `those with a time are from ${span(evidence.period.from, Date.parse(evidence.period.to))}`
      : "none has a time, so the week's own figures are unknown";
    lines.push(
      `The advice rests on everything recorded up to the week's end: ${counted(evidence.calls, 'call')} in ${counted(evidence.runs, 'run')}; ${timed}.`,
    );
  }
  if (evidence.laterCalls > 0) lines.push(`It leaves out ${counted(evidence.laterCalls, 'later call')}.`);
  const banner = report.simulated ? [`> **Simulated traffic.** ${SIMULATED_NOTICE}`] : [];
  return [`# chainfold report, ${week.id}`, ...banner, lines.join(' ')];
}

/** Without them, the weekly columns would hold nothing but zeros. */
function hasRecentCalls({ traffic: { calls } }: Report): boolean {
  return Boolean(calls.thisWeek || calls.weekBefore);
}

function traffic(report: Report): string[] {
  if (!hasRecentCalls(report)) return [];
  const { runs, calls, turns, tokens } = report.traffic;
  const rows = Object.entries({ Runs: runs, Calls: calls, Turns: turns, 'Argument and result tokens': tokens });
  return [
    '## Traffic',
    table(
      ['', 'This week:', 'Week before:', 'Change:'],
      rows.map(([label, row]) => [label, known(row.thisWeek), known(row.weekBefore), signed(row.change)]),
    ),
  ];
}

function ranking(report: Report): string[] {
  const { candidates, savings, actions: chosen } = report;
  if (candidates.length === 0) return [];
  const dated = hasRecentCalls(report);
  const rows = candidates
    .slice(0, RANKED)
    .map(({ title, verdict, shipped, decision, reason, occurrences, weekly, savings: saved }, index) => [
      String(index + 1),
      text(title),
      verdictOf({ verdict, shipped, decision }),
      count(occurrences),
      ...(dated ? [known(weekly.occurrences.thisWeek), signed(weekly.occurrences.change)] : []),
      savesNothing(saved) ? 'none' : `${compact(saved.tokens)} tokens, ${money(saved.usd)} (${saved.basis})`,
      text(reason),
    ]);
  const total = `Compressing every chain marked Compress would have saved ${amounts(savings)} (${savings.basis}).`;
  const rest = candidates.length - rows.length;
  return [
    '## Ranking',
    ...(chosen.length > 0 ? [total] : []),
    table(['#:', 'Chain', 'Verdict', 'Seen:', ...(dated ? ['This week:', 'Change:'] : []), 'Saving', 'Why'], rows),
    ...(rest > 0 ? [`\`chainfold report --json\` lists ${count(rest)} more.`] : []),
  ];
}

function caveats({ gaps, assumptions }: Report): string[] {
  return Object.entries({ 'Gaps in the data': gaps, Assumptions: assumptions }).flatMap(([title, sentences]) =>
    sentences.length > 0 ? [`## ${title}`, list(sentences.map(text))] : [],
  );
}

function known(value: number | null): string {
  return value === null ? UNKNOWN : count(value);
}

function signed(change: number | null): string {
  return change !== null && change > 0 ? `+${count(change)}` : known(change);
}
