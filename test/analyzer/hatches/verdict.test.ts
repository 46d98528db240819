import { expect, test } from 'vitest';
import { checkouts, hatchOf, NAMED } from './traffic.js';

const never = () => false;

test.each([
  ['healthy', 'steady', '0 of 56 calls', never],
  ['healthy', 'steady', '3 of 56 calls (5%)', (at) => at % 20 === 0],
  ['refine', 'steady', '14 of 56 calls (25%)', (at) => at % 4 === 0],
  ['refine', 'rising', '5 of its latest 28 calls (18%) were hits, up from 0%', (at) => at > 50],
  ['healthy', 'falling', 'down from 71%', (at) => at < 20],
  ['retire', 'steady', '42 of 56 calls (75%)', (at) => at % 4 > 0],
])('%s and %s: %s', async (verdict, direction, sentence, isHit) => {
  const hatch = await hatchOf(checkouts(56, isHit), NAMED);
  expect(hatch).toMatchObject({ verdict, direction, evidence: [expect.stringContaining(sentence)] });
});

test('the trend is by week', async () => {
  expect((await hatchOf(checkouts(56, (at) => at > 50))).trend).toEqual([
    { week: '2025-W10', calls: 28, hits: 0 },
    { week: '2025-W11', calls: 28, hits: 5 },
  ]);
});

test('too few calls give no verdict, unless the team lowers the threshold', async () => {
  const calls = checkouts(5, () => true);
  expect(await hatchOf(calls)).toMatchObject({
    verdict: null,
    direction: null,
    evidence: [expect.stringContaining('Too few')],
  });
  expect((await hatchOf(calls, { hatches: { minCalls: 5 } })).verdict).toBe('retire');
});

test('a tool is not healthy for results that were not recorded, or that are errors', async () => {
  const changed = (fields) => checkouts(30, never).map((made) => ({ ...made, ...fields }));
  expect((await hatchOf(changed({ result: undefined, payloads: 'none' }), NAMED)).verdict).toBeNull();
  expect((await hatchOf(changed({ status: 'tool_error' }), NAMED)).verdict).toBe('refine');
});

test('conditional paths in the schema split a tool, and optional parameters do not', async () => {
  const verdict = async (inputSchema) => {
    const toolLists = [{ server: 'shop', tools: [{ name: 'checkout', inputSchema }] }];
    return (await hatchOf(checkouts(30, never), NAMED, { toolLists })).verdict;
  };
  const properties = (schema) => Object.fromEntries([...'abcdefgh'].map((name) => [name, schema]));
  expect(
    await verdict({
      oneOf: [...'abc'].map((name) => ({ required: [name] })),
      dependentRequired: { a: ['d'], b: ['e'] },
    }),
  ).toBe('split');
  expect(await verdict({ properties: properties({ description: 'Applies only when paying by invoice.' }) })).toBe(
    'split',
  );
  expect(await verdict({ properties: properties({ anyOf: [{ type: 'string' }, { type: 'null' }] }) })).toBe('healthy');
});

test('exclusive sets of arguments split a tool, and free combinations do not', async () => {
  const kinds = ['card', 'invoice', 'voucher', 'wallet', 'transfer'];
  const exclusive = (at) => ({ kind: kinds[at % 5], [`${kinds[at % 5]}_id`]: at });
  expect(await hatchOf(checkouts(64, never, exclusive), NAMED)).toMatchObject({
    calls: 64,
    verdict: 'split',
    branches: { inUse: 5 },
  });
  const free = (at) =>
    Object.fromEntries(
      kinds
        .slice(1)
        .filter((_, bit) => (at >> bit) & 1)
        .map((name) => [name, at]),
    );
  expect(await hatchOf(checkouts(64, never, free), NAMED)).toMatchObject({
    verdict: 'healthy',
    branches: { inUse: 1 },
  });
});

test('intent versions are counted, and other text in their place is not shown', async () => {
  const versions = [2, 2, '2', undefined, undefined, 'customer17@example.com'];
  const hatch = await hatchOf(
    checkouts(6, never, (at) => ({ intent_version: versions[at] })),
    NAMED,
  );
  expect(hatch.intentVersions).toEqual([
    { version: '2', calls: 3 },
    { version: 'default', calls: 2 },
    { version: 'other', calls: 1 },
  ]);
});
