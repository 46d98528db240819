import { describe, expect, test } from 'vitest';
import { parseComposite } from '../../composite/load.js';
import { toToolResult } from '../../composite/run/outcome.js';
import { runComposite } from '../../composite/run/run.js';

const failure = (text: string) => ({ result: { isError: true, content: [{ type: 'text', text }] } });

/** Runs steps against tools written as functions, which give data or a whole answer. */
async function run(
  steps: object[],
  input: object,
  tools: Record<string, (args, call: number) => unknown>,
  more: object = {},
) {
  const names = [...JSON.stringify(steps).matchAll(/"(?:input|skipWhenGiven)":"(\w+)"/g)].map(([, name]) => [name, {}]);
  const inputSchema = { type: 'object', properties: Object.fromEntries(names) };
  const composite = parseComposite(JSON.stringify({ name: 'whole', inputSchema, steps, ...more }), 'test.json');
  const log = { calls: [] as string[], waits: [] as number[], mostAtOnce: 0 };
  let running = 0;
  const finished = await runComposite(composite, input as never, {
    ...more.host,
    async call({ tool, arguments: args, argumentsText }) {
      const made = log.calls.push(`${tool} ${argumentsText}`);
      log.mostAtOnce = Math.max(log.mostAtOnce, ++running);
      await new Promise(setImmediate);
      running--;
      const data = tools[tool](args, made) as never;
      if (typeof data === 'object' && ['result', 'error', 'needsPerson'].some((key) => key in data)) return data;
      return { result: { content: [{ type: 'text', text: typeof data === 'string' ? data : JSON.stringify(data) }] } };
    },
    wait: async (ms) => void log.waits.push(ms),
  });
  return { ...log, outcome: finished.outcome as never, result: toToolResult(finished) };
}

const user = { id: 'user', tool: 'get_user', arguments: { email: { input: 'email' }, active: { value: true } } };
const orders = {
  id: 'orders',
  tool: 'get_order',
  forEach: { step: 'user', path: '$.orders[*]' },
  arguments: { id: { item: '$' } },
};
const shop = { get_user: () => ({ id: 'u1', orders: ['a', 'b', 'c'] }), get_order: ({ id }) => ({ id }) };
const email = { email: 'customer1@example.com' };

test('a fan-out runs concurrently, and only final results are returned', async () => {
  const { outcome, mostAtOnce, calls } = await run([user, orders], email, shop);
  expect(outcome).toEqual({ status: 'success', results: { orders: [{ id: 'a' }, { id: 'b' }, { id: 'c' }] } });
  expect([mostAtOnce, calls[0]]).toEqual([3, 'get_user {"email":"customer1@example.com","active":true}']);
});

test('results are kept whole, with prose and images, unless trimmed', async () => {
  const image = { type: 'image', data: 'AAAA', mimeType: 'image/png' };
  const tools = {
    ...shop,
    get_order: () => ({ result: { content: [{ type: 'text', text: 'Late! {"a":1}' }, image] } }),
  };
  const { outcome, result } = await run(
    [
      { ...user, return: ['$.id'] },
      { ...orders, maxItems: 3 },
    ],
    email,
    tools,
  );
  expect(outcome.results).toEqual({ user: { id: 'u1' }, orders: Array(3).fill('Late! {"a":1}') });
  expect(result.content.slice(1)).toEqual([image, image, image]);
});

test('independent reads run together, and a write waits for all of them', async () => {
  const read = (id: string) => ({ id, tool: `get_${id}`, arguments: {} });
  const { calls, mostAtOnce } = await run(
    [read('a'), read('b'), { id: 'w', tool: 'send_it' }, read('c')],
    {},
    { get_a: () => 1, get_b: () => 1, get_c: () => 1, send_it: () => 1 },
  );
  expect([mostAtOnce, calls.map((call) => call.split(' ')[0])]).toEqual([2, ['get_a', 'get_b', 'send_it', 'get_c']]);
});

test('values are picked from text, converted, nested and kept to the digit', async () => {
  const steps = [
    { id: 'made', tool: 'create_post' },
    {
      id: 'post',
      tool: 'get_post',
      arguments: {
        'params.id': { step: 'made', path: '$', match: '#(\\d+)' },
        'params.n': { value: 7 },
        'a\\.b': { value: 1 },
        'tags[0].id': { value: 2 },
      },
      types: { 'params.id': 'number', 'params.n': 'string' },
    },
  ];
  const { calls } = await run(
    steps,
    {},
    { create_post: () => 'Created post #9007199254740993.', get_post: () => 'ok' },
  );
  expect(calls[1]).toBe('get_post {"params":{"id":9007199254740993,"n":"7"},"a.b":1,"tags":[{"id":2}]}');
});

describe('ways in', () => {
  const find = {
    id: 'find',
    tool: 'find_by_email',
    arguments: { email: { input: 'email' } },
    alternatives: [{ tool: 'find_by_phone', arguments: { phone: { input: 'phone' } }, path: '$.id' }],
    skipWhenGiven: 'user_id',
  };
  const steps = [find, { id: 'user', tool: 'get_user', arguments: { id: { step: 'find', path: '$' } } }];
  const tools = { find_by_email: () => 'u1', find_by_phone: () => ({ id: 'u2' }), get_user: ({ id }) => ({ id }) };

  test.each([
    [email, 'u1', 2],
    [{ phone: '555' }, 'u2', 2],
    [{ user_id: 'u3' }, 'u3', 1],
  ])('%j', async (input, id, made) => {
    const { outcome, calls } = await run(steps, input, tools);
    expect([outcome.results, calls.length]).toEqual([{ user: { id } }, made]);
  });

  test('with none of them, nothing is called', async () => {
    const { outcome, calls, result } = await run(steps, {}, tools);
    expect([outcome.errors[0].message, calls, result.isError]).toEqual(['Give email, or phone, or user_id.', [], true]);
  });
});

test('input is checked before any side effect', async () => {
  const inputSchema = {
    type: 'object',
    properties: { ids: { type: 'array', items: { type: 'string' } }, mode: { enum: ['soft'] } },
    required: ['ids'],
  };
  const steps = [
    { id: 'gone', tool: 'delete_file', maxItems: 2, forEach: { input: 'ids' }, arguments: { id: { item: '$' } } },
  ];
  for (const [input, cause] of [
    [{}, 'required property "ids"'],
    [{ ids: [1] }, 'ids.0: '],
    [{ ids: ['a'], mode: 'x' }, '"soft"'],
    [{ ids: ['a', 'b', 'c'] }, 'at most 2'],
  ]) {
    const { outcome, calls } = await run(steps, input as object, {}, { inputSchema });
    expect([outcome.status, calls]).toEqual(['invalid_input', []]);
    expect(outcome.errors.map(({ message }) => message)).toEqual([expect.stringContaining(cause as string)]);
  }
});

test('a search stops at the item sought, and later steps read that one', async () => {
  const steps = [
    user,
    { ...orders, until: { path: '$.id', equals: { input: 'order' } } },
    { id: 'note', tool: 'get_note', arguments: { of: { step: 'orders', path: '$.id' } } },
  ];
  const tools = { ...shop, get_note: ({ of }) => `note ${of}` };
  const { outcome, calls } = await run(steps, { ...email, order: 'b' }, tools);
  expect([outcome.results, calls.length]).toEqual([{ note: 'note b' }, 4]);
  expect((await run(steps, { ...email, order: 'z' }, tools)).outcome).toMatchObject({
    errors: [{ type: 'not_found' }],
    pending: ['orders', 'note'],
  });
});

describe('paging', () => {
  const list = (paging: object) => [{ id: 'rows', tool: 'list_rows', paging }];
  test.each<[string, object, (args) => unknown, number, number]>([
    [
      'a null cursor',
      { argument: 'cursor', next: '$.next' },
      ({ cursor = 0 }) => ({ rows: [cursor], next: cursor < 2 ? cursor + 1 : null }),
      3,
      3,
    ],
    ['has_more', { argument: 'page', increment: 1 }, ({ page = 1 }) => ({ rows: [page], has_more: page < 2 }), 2, 2],
    ['a short page', { argument: 'offset', increment: 2 }, ({ offset = 0 }) => (offset < 4 ? [offset, 1] : [9]), 3, 3],
    ['an empty page', { argument: 'page', increment: 1 }, ({ page = 1 }) => (page < 3 ? [page] : []), 2, 3],
    ['the same page again', { argument: 'page', increment: 1 }, () => [1], 1, 2],
  ])('ends at %s', async (_, paging, listRows, pages, made) => {
    const { outcome, calls } = await run(list(paging), {}, { list_rows: listRows });
    expect([outcome.status, outcome.results.rows.length, calls.length]).toEqual(['success', pages, made]);
  });

  test('is bounded, and says where to go on', async () => {
    const { outcome } = await run(
      list({ argument: 'page', increment: 1, maxPages: 2 }),
      {},
      { list_rows: ({ page = 1 }) => [page] },
    );
    expect(outcome).toMatchObject({
      results: { rows: [[1], [2]] },
      errors: [{ type: 'limit_reached' }],
      next_action: { tool: 'list_rows', arguments: { page: 3 } },
    });
  });
});

test.each([
  [['queued', 'running', 'done'], 'success', 3],
  [['queued', 'failed'], 'partial_success', 2],
  [[], 'partial_success', 4],
])('polling through %j ends in %s', async (states, status, made) => {
  const steps = [{ id: 'job', tool: 'get_job', polling: { path: '$.state', until: ['done'], maxWaitMs: 5000 } }];
  const { outcome, calls } = await run(steps, {}, { get_job: (_, call) => ({ state: states[call - 1] ?? 'running' }) });
  expect([outcome.status, calls.length]).toEqual([status, made]);
});

test.each<[string, object, object, number]>([
  ['a read is retried', { tool: 'get_it' }, failure('Rate limited. Retry after 2 seconds'), 3],
  ['a write is not', { tool: 'send_it' }, failure('Rate limited'), 1],
  ['nor is a tool that may write', { tool: 'it' }, failure('503 unavailable'), 1],
  ['a write that was refused outright is', { tool: 'send_it' }, { error: 'HTTP 429', refused: true }, 3],
  ['so is an idempotent one', { tool: 'send_it', idempotent: true }, failure('timed out'), 3],
  ['a plain error is not', { tool: 'get_it' }, failure('No such order'), 1],
  ['a long wait is left to the agent', { tool: 'get_it' }, { error: '429', retryAfterMs: 60_000 }, 1],
])('%s', async (_, step, answer, made) => {
  const { calls, waits, outcome } = await run([{ id: 'it', ...step }], {}, { [step.tool]: () => answer });
  expect([calls.length, outcome.status]).toEqual([made, 'partial_success']);
  expect(waits.map((ms, at) => ms >= 500 * 2 ** at)).toEqual(Array(made - 1).fill(true));
});

describe('the escape hatch', () => {
  const order = { id: { step: 'order', path: '$.id' } };
  const checkout = [
    { id: 'order', tool: 'create_order' },
    { id: 'charge', tool: 'charge_card', arguments: order },
    { id: 'mail', tool: 'send_receipt', arguments: order },
  ];

  test.each([
    [failure('Card declined'), 'tool_error'],
    [{ needsPerson: 'Confirm the charge' }, 'needs_person'],
    [{ error: 'socket hang up' }, 'protocol_error'],
  ])('names what was done, what was not and the next call, after %j', async (answer, type) => {
    const { outcome, calls, result } = await run(
      checkout,
      {},
      { create_order: () => ({ id: 'o1' }), charge_card: () => answer },
    );
    expect(outcome).toEqual({
      status: 'partial_success',
      completed: ['order'],
      pending: ['charge', 'mail'],
      results: { order: { id: 'o1' } },
      errors: [
        {
          step: 'charge',
          type,
          message: expect.any(String),
          suggestions: expect.arrayContaining([expect.stringContaining('charge_card')]),
        },
      ],
      next_action: { type: 'call_primitive', tool: 'charge_card', arguments: { id: 'o1' } },
    });
    expect([calls.length, result.isError]).toEqual([2, undefined]);
  });

  test('a write is never made with a value that is missing', async () => {
    const { outcome, calls } = await run(checkout, {}, { create_order: () => ({ id: null }) });
    expect([outcome.errors[0].type, calls.length]).toEqual(['missing_value', 1]);
  });

  test('one failed read keeps the others; a batch of writes stops at the first failure', async () => {
    const second = ({ id }) => (id === 'b' ? failure('No') : { id });
    expect((await run([user, orders], email, { ...shop, get_order: second })).outcome.results.orders).toEqual([
      { id: 'a' },
      { id: 'c' },
    ]);
    const batch = [{ id: 'gone', tool: 'delete_file', forEach: { input: 'ids' }, arguments: { id: { item: '$' } } }];
    const { outcome, calls } = await run(batch, { ids: ['a', 'b', 'c'] }, { delete_file: second });
    expect([calls.length, outcome.next_action.arguments, outcome.errors[1].message]).toEqual([
      2,
      { id: 'b' },
      '2 of 3 items were tried; 1 is left, from item 3 on.',
    ]);
  });

  test.each([
    [{ orders: [] }, 'success'],
    [{ purchases: ['a'] }, 'partial_success'],
  ])('a list that is empty differs from one that is gone: %j', async (result, status) => {
    expect((await run([user, orders], email, { get_user: () => result })).outcome.status).toBe(status);
  });
});
