import type { Analysis, ToolTotals, WeekTotals } from './analysis.js';
import { type Operation, type Run, timeOf, turnOf } from './runs/run.js';
import { countOf, groupBy, sum } from './statistics.js';
import type { Calendar } from './weeks.js';

/** The first and last timed call, in milliseconds since the epoch. */
export function periodOf(runs: readonly Run[]): { from: number; to: number } | undefined {
  let from = Number.POSITIVE_INFINITY;
  let to = Number.NEGATIVE_INFINITY;
  for (const { calls } of runs) {
    for (const call of calls) {
      from = Math.min(from, timeOf(call) ?? from);
      to = Math.max(to, timeOf(call) ?? to);
    }
  }
  return from <= to ? { from, to } : undefined;
}

export function toolTotals(operations: readonly Operation[]): ToolTotals[] {
  const byTool = groupBy(operations, ({ server, tool }) => `${server}\n${tool}`);
  const tools = [...byTool.values()].map((own): ToolTotals => {
    const { server, tool } = own[0] as Operation;
    const calls = own.flatMap((operation) => operation.calls);
    const tokens = {
      arguments: sum(calls, (call) => call.argumentTokens),
      result: sum(calls, (call) => call.resultTokens),
    };
    return { server, tool, calls: calls.length, errors: countOf(calls, (call) => call.failed), tokens };
  });
  return tools.sort((a, b) => b.tokens.arguments + b.tokens.result - a.tokens.arguments - a.tokens.result);
}

export function overallTotals(runs: readonly Run[], tools: readonly ToolTotals[]): Analysis['totals'] {
  return {
    runs: runs.length,
    calls: sum(tools, (tool) => tool.calls),
    turns: sum(runs, (run) => run.turns.length),
    errors: sum(tools, (tool) => tool.errors),
    tokens: {
      arguments: sum(tools, (tool) => tool.tokens.arguments),
      result: sum(tools, (tool) => tool.tokens.result),
    },
  };
}

/** A run counts in each week in which it made a call. */
export function weekTotals(runs: readonly Run[], calendar: Calendar): WeekTotals[] {
  const weeks = calendar.weeks.map((week) => ({
    week,
    runs: 0,
    calls: 0,
    turns: 0,
    tokens: { arguments: 0, result: 0 },
  }));
  for (const run of runs) {
    let latest: WeekTotals | undefined;
    for (const call of run.calls) {
      const week = weeks[calendar.indexOf(timeOf(call))];
      if (!week) continue;
      if (week !== latest) week.runs++;
      latest = week;
      week.calls++;
      if (turnOf(call).first === call.index) week.turns++;
      week.tokens.arguments += call.argumentTokens;
      week.tokens.result += call.resultTokens;
    }
  }
  return weeks;
}
