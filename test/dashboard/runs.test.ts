import { type Schema, Validator } from '@cfworker/json-schema';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { RunList, Timeline } from '../../dashboard/runs/types.js';
import { chainfold } from '../support/cli.js';
import { awkwardDatabase, DIGITS, RUN } from './awkward.js';
import { runDashboard } from './traffic.js';

let db: string;
let dashboard: Awaited<ReturnType<typeof runDashboard>>;
beforeAll(async () => {
  db = await awkwardDatabase();
  dashboard = await runDashboard(db);
});
afterAll(() => dashboard.stop());

const answer = async (path: string) => JSON.parse(await (await fetch(`${dashboard.origin}/api/${path}`)).text());
const data = async (path: string) => (await answer(path)).data;
const run = `runs/${encodeURIComponent(RUN)}`;

test('the pages of runs add up to the analysis, and hold every example', async () => {
  const { totals, candidates } = await data('analysis');
  const pages: RunList[] = [await data('runs'), await data('runs?offset=50')];
  expect(pages.map(({ next }) => next)).toEqual([50, null]);
  const runs = pages.flatMap((page) => page.runs);
  const sum = (key: 'calls' | 'turns' | 'errors') => runs.reduce((total, each) => total + each[key], 0);
  expect(totals).toMatchObject({ runs: runs.length, calls: sum('calls'), turns: sum('turns'), errors: sum('errors') });
  expect(runs.map(({ startedAt }) => startedAt)).toEqual(
    runs
      .map(({ startedAt }) => startedAt)
      .sort()
      .reverse(),
  );
  expect(runs.map(({ id }) => id)).toEqual(expect.arrayContaining(candidates[0].examples));
  for (const each of runs) expect((await data(`runs/${encodeURIComponent(each.id)}`)).run).toEqual(each);
});

test("a timeline has turns, people, context, and a composite's steps under it", async () => {
  const { turns }: Timeline = await data(run);
  expect(turns.map(({ calls }) => calls.map(({ id, steps }) => [id, ...steps.map((step) => step.id)]))).toEqual([
    [['first/1']],
    [['served', 'step-1', 'step-2'], ['beside']],
    [['last']],
  ]);
  expect(turns).toMatchObject([
    { afterPerson: true, context: 4321, basis: 'measured', waitMs: null },
    { afterPerson: false, basis: 'estimated', waitMs: 4990 },
    { afterPerson: true },
  ]);
});

test('a turn goes on in the next page of a timeline', async () => {
  expect(await data(`${run}?limit=2`)).toMatchObject({
    next: 2,
    turns: [{ number: 1 }, { calls: [{ id: 'served' }] }],
  });
  expect(await data(`${run}?limit=2&offset=2`)).toMatchObject({
    next: null,
    turns: [{ number: 2, calls: [{ id: 'beside' }] }, { number: 3 }],
  });
  expect((await data(`${run}?offset=9`)).turns).toEqual([]);
});

test("a call's payloads keep their digits", async () => {
  expect((await data(`calls?text=${DIGITS}`)).calls).toMatchObject([{ id: 'first/1' }]);
  expect((await data('calls/first%2F1')).arguments).toBe(`{"id":${DIGITS}}`);
});

test('the audit is the one that the terminal gives', async () => {
  expect(await data('audit')).toEqual(JSON.parse((await chainfold(['audit', '--json', '--db', db])).stdout));
});

test.each([
  ['runs/none', 'No run'],
  [`${run}?until=2025-03-05`, 'No run'],
  ['runs?offset=-1', 'offset'],
  ['runs?limit=9999', 'limit'],
  ['calls/none', 'No stored call'],
  ['calls?status=fine', 'status'],
  ['calls?txt=a', 'txt'],
  ['calls?since=soonish', 'soonish'],
])('names the fault in %s', async (path, cause) => {
  expect((await answer(path)).error).toContain(cause);
});

test.each([
  ['analysis', 'analysis'],
  ['inventory', 'inventory'],
  ['audit', 'audit'],
  ['runs', 'runs'],
  ['runs/{id}', run],
  ['calls', 'calls'],
  ['calls/{id}', 'calls/served'],
])('%s answers as the OpenAPI document says', async (route, path) => {
  const { paths } = await answer('openapi.json');
  const schema: Schema = paths[`/api/${route}`].get.responses[200].content['application/json'].schema;
  expect(new Validator(schema, '2020-12').validate(await answer(path)).errors).toEqual([]);
});
