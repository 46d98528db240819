import { expect, test } from 'vitest';
import { analysisOf, call, runs } from './traffic.js';

const partial = {
  status: 'partial_success',
  completed: ['order'],
  pending: ['pay'],
  next_action: { tool: 'pay_order', arguments: {} },
};

test('hits are counted with what the agent did next', async () => {
  const next = [
    [call('get_order', {}), call('pay_order', {})],
    [call('ask_support', {})],
    [call('checkout', { again: true })],
    [],
  ];
  const calls = runs(10, (_, at) => [
    call('checkout', { at }, at < 4 ? partial : { status: 'success' }),
    ...(next[at] ?? []),
  ]);
  expect((await analysisOf(calls)).escapeHatches).toEqual([
    {
      server: 'shop',
      tool: 'checkout',
      calls: 11,
      hits: 4,
      rate: 4 / 11,
      outcomes: { followed: 1, otherTool: 1, retried: 1, abandoned: 1 },
    },
  ]);
});

test.each([
  [{ content: [], structuredContent: partial }, 1],
  [{ Status: 'PartialSuccess' }, 1],
  [{ status: 207, results: [] }, 1],
  [{ status: 'partial', errors: ['no stock'] }, 1],
  [{ status: 'partial', paid: 20 }, 0],
  [{ status: 'partially_shipped' }, 0],
  [{ status: 'pending', id: 207 }, 0],
  ['The docs say that a partial_success has a next_action.', 0],
])('%j has %i hits', async (result, hits) => {
  expect((await analysisOf([call('checkout', {}, result)])).escapeHatches).toHaveLength(hits);
});
