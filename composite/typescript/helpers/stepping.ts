import type { Helpers } from './helper.js';

export const stepping: Helpers = ({ nested }) => ({
  Step: `interface Step extends Result {
  id: string;
  succeeded: Promise<boolean>;
}`,

  step: `/** Starts once the steps that it comes after have succeeded, and never if one has failed. */
function step(id: string, after: Step[], work: () => Promise<Result>): Step {
  const succeeded = Promise.all(after.map((earlier) => earlier.succeeded)).then(
    async (all) => all.every(Boolean) && Object.assign(self, await work()).faults.length === 0,
  );
  const self: Step = { id, succeeded, received: [], faults: [] };
  return self;
}`,

  dataOf: `function dataOf({ received, many, faults }: Result): unknown {
  return many && (received.length > 0 || faults.length === 0) ? received : received[0];
}`,

  answer: `function answer(outcome: object, isError = false): CallToolResult {
  const text = JSON.stringify(outcome);
  return { content: [{ type: 'text', text }], structuredContent: JSON.parse(text), ...(isError && { isError }) };
}`,

  finish: `/** The results, or the escape hatch: what was done, what was not, and the call to go on with. */
async function finish(steps: Step[], returned: () => object): Promise<CallToolResult> {
  const succeeded = await Promise.all(steps.map((each) => each.succeeded));
  const faults = steps.flatMap(({ id, faults }) => faults.map((fault) => ({ step: id, ...fault })));
  const next = faults[0]?.call;
  if (!next) return answer({ status: 'success', results: returned() });
  const results = steps.map((each) => [each.id, dataOf(each)]).filter(([, data]) => data !== undefined);
  const hatch = {
    status: 'partial_success',
    completed: steps.filter((_, at) => succeeded[at]).map(({ id }) => id),
    pending: steps.filter((_, at) => !succeeded[at]).map(({ id }) => id),
    results: Object.fromEntries(results),
    errors: faults.slice(0, 10).map(({ call: _, ...error }) => error),
    next_action: { type: 'call_primitive', tool: next.tool, arguments: ${nested ? 'nest(next.args)' : 'next.args'} },
  };
  return answer(hatch, results.length === 0);
}`,

  invalid: `function invalid(message: string): CallToolResult {
  const suggestions = [\`Correct the input and call \${NAME} again. Nothing was done.\`];
  return answer({ status: 'invalid_input', errors: [{ type: 'invalid_input', message, suggestions }] }, true);
}`,

  bestGiven: `/** The index of the first group of which most was given, or -1 if nothing was. */
function bestGiven(...groups: unknown[][]): number {
  const shares = groups.map((all) => (all.length ? all.filter((one) => one !== undefined).length / all.length : 1));
  return shares.some(Boolean) ? shares.indexOf(Math.max(...shares)) : -1;
}`,

  lookUp: `/** Makes a call for the one value that later steps want. */
async function lookUp(send: Send, call: Call, path: string, match?: string): Promise<Result> {
  const result = await send(call);
  const value = valueAt(dataOf(result), path, match) ?? undefined;
  if (value !== undefined || result.faults.length > 0) return { ...result, value };
  const message = \`The result of \${call.tool} has nothing at \${path}.\`;
  const { faults } = failed(call, 'missing_value', message, 'Read its result, and check what was asked for.');
  return { ...result, faults };
}`,

  trimmed: `function trimmed(result: Result, paths: string[]): unknown {
  const trim = (data: unknown): unknown =>
    Object.fromEntries(paths.map((path) => [path.replace(/^\\$\\.?/, '') || '$', valueAt(data, path) ?? null]));
  return dataOf({ ...result, received: result.received.map(trim) });
}`,
});
