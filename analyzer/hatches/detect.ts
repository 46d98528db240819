import { isObject, type Json, type JsonObject } from '../../record/json.js';
import { documentOf } from '../flow/reading.js';

/** Nearly all results fail this at once, and are never parsed. */
const mightBe = (result: string): boolean => /artial|ARTIAL|xt_?[aA]ction|: ?207\b/.test(result);
const PARTIAL = /^partial(?:ly)?(?:[ _-]?(?:success(?:ful)?|succeeded|completed?|failure|failed))?$/i;
const MULTI_STATUS = 207;

export interface Hit {
  /** The tool that the result tells the agent to call next. */
  nextTool: string | undefined;
}

/** A member under any of the usual spellings of its name. */
function member(object: JsonObject, ...names: string[]): Json | undefined {
  const key = Object.keys(object).find((own) => names.includes(own.replace(/[_-]/g, '').toLowerCase()));
  return key === undefined ? undefined : object[key];
}

function isPartial(answer: JsonObject): boolean {
  const status = member(answer, 'status', 'outcome', 'result', 'statuscode');
  const pending = member(answer, 'pending', 'pendingsteps', 'remaining', 'remainingsteps');
  const hasPending = Array.isArray(pending) && pending.length > 0;
  if (status === MULTI_STATUS || member(answer, 'partialsuccess') === true) return true;
  if (typeof status !== 'string' || !PARTIAL.test(status))
    return hasPending && member(answer, 'nextaction') !== undefined;
  // A bare "partial" may be a record's own state, as of an invoice that is part paid.
  return !/^partial(?:ly)?$/i.test(status) || hasPending || member(answer, 'nextaction', 'errors') !== undefined;
}

/** Whether a result says that the tool did part of its job and hands the rest back to the agent. */
export function detectHit(result: string | undefined): Hit | undefined {
  if (result === undefined || !mightBe(result)) return undefined;
  const document = documentOf(result);
  const blocks = Array.isArray(document) ? document.slice(0, 4) : [document];
  const answer = blocks.filter(isObject).find(isPartial);
  if (!answer) return undefined;
  const action = member(answer, 'nextaction', 'nextstep');
  const named = isObject(action) ? member(action, 'tool', 'toolname', 'name', 'primitive') : action;
  return { nextTool: typeof named === 'string' ? named : undefined };
}
