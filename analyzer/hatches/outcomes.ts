import type { EscapeHatch } from '../analysis.js';
import type { Traced } from '../runs/run.js';
import { groupBy } from '../statistics.js';
import type { Hit } from './detect.js';

/** An agent may look something up before it acts on the hint. */
const NEXT_CALLS = 3;

function outcomeOf(call: Traced, { nextTool }: Hit): keyof EscapeHatch['outcomes'] {
  const later = call.run.calls.slice(call.index + 1, call.index + 20).filter(({ turn }) => turn !== call.turn);
  for (const { operation } of later.slice(0, NEXT_CALLS)) {
    if (nextTool === (operation.selector?.value ?? operation.tool)) return 'followed';
    if (operation === call.operation) return 'retried';
  }
  return later.length > 0 ? 'otherTool' : 'abandoned';
}

/** For each tool that ever ended in a partial result: how often, and what the agent did next. */
export function summariseHatches(hits: ReadonlyMap<Traced, Hit>): EscapeHatch[] {
  return [...groupBy(hits, ([call]) => call.operation)]
    .map(([{ server, label, calls }, own]): EscapeHatch => {
      const outcomes = { followed: 0, otherTool: 0, retried: 0, abandoned: 0 };
      for (const [call, hit] of own) outcomes[outcomeOf(call, hit)]++;
      return { server, tool: label, calls: calls.length, hits: own.length, rate: own.length / calls.length, outcomes };
    })
    .sort((a, b) => b.hits - a.hits);
}
