import { wordsOf } from '../../../composite/effects.js';
import { isObject, type JsonObject } from '../../../record/json.js';
import type { ToolDefinition } from '../../../record/tool-list.js';
import { namesSomeone } from '../../chains/constants.js';
import type { Traced } from '../../runs/run.js';
import { spread } from '../../statistics.js';
import { runsOf } from './judge.js';
import { hasFailed } from './recovery.js';
import type { ToolTraffic } from './traffic.js';

const MIN_CALLS = 50;
const MIN_RUNS = 10;
const MOST_CALLS = 20_000;

const PERSONAL = new Set(
  (
    'city country region province nationality gender sex race religion ethnicity birth age health diagnosis marital ' +
    'password secret pin shipping billing street postal salary'
  ).split(' '),
);

/** The successful calls from which a tool's usual values may be learnt. None when they are too few. */
export function callsToLearnFrom(tool: ToolTraffic): readonly Traced[] {
  // Among fingerprints, a value would be counted under two spellings.
  if (tool.callsWithValues < tool.calls.filter((call) => call.readable).length) return [];
  const calls = spread(
    tool.calls.filter((call) => call.readable && !hasFailed(tool, call)),
    MOST_CALLS,
  );
  return calls.length >= MIN_CALLS && runsOf(calls) >= MIN_RUNS ? calls : [];
}

/** The top-level parameters whose names speak of no person or thing. */
export function settingsOf(definition: ToolDefinition | undefined): [string, JsonObject][] {
  const properties = definition?.inputSchema?.properties;
  const entries = Object.entries(isObject(properties) ? properties : {});
  // In an address, `state` is no setting.
  const hasAddress = entries.some(([name]) => /zip|postal|city|address/i.test(name));
  return entries.flatMap(([name, schema]): [string, JsonObject][] => {
    const personal =
      namesSomeone(name) || wordsOf(name).some((word) => PERSONAL.has(word) || (hasAddress && word === 'state'));
    return isObject(schema) && !personal ? [[name, schema]] : [];
  });
}
