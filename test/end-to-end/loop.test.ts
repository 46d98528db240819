// Record, mine, compose, backtest, serve, and watch: with the real bin, a real SDK client and the example shop.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { expect, onTestFinished, test } from 'vitest';
import { startProxy } from '../../examples/demo/proxy-process.js';
import { serveShop } from '../../examples/shop/http.js';
import { seedShop } from '../../examples/shop/seed.js';
import { BIN, chainfold, scratch } from '../support/cli.js';

const folder = scratch();
const db = join(folder, 'calls.db');
const run = async (...args: string[]) => {
  const { code, stdout, stderr } = await chainfold([...args, '--db', db]);
  expect(code, stderr).toBe(0);
  return stdout;
};

/** A shop in which the twentieth product is sold out. */
function newShop() {
  const state = seedShop(1);
  for (const [at, product] of [...state.products.values()].entries()) product.in_stock = at === 19 ? 0 : 100;
  return state;
}

function purchases() {
  const { customers, products } = newShop();
  const solvent = [...customers.values()].filter(({ payment_methods: [first] }) => !first.expired);
  return [...products.keys()]
    .slice(0, 20)
    .map((sku, at) => ({ customer_id: solvent[at].customer_id, items: [{ sku, quantity: 1 }] }));
}

/** Has an agent make the purchases in a new shop, through the proxy. Gives the shop's state and the agent's calls. */
async function shop(act: string, flags: string[], buy: (call, purchase) => Promise<void>) {
  const state = newShop();
  const upstream = await serveShop(state, 0);
  const proxy = await startProxy(BIN, ['--upstream', upstream.url, '--name', 'shop', '--db', db, ...flags]);
  onTestFinished(() => Promise.all([proxy.stop(), upstream.close()]));
  const client = new Client({ name: 'buyer', version: '1' });
  await client.connect(new StreamableHTTPClientTransport(new URL(proxy.origin + new URL(upstream.url).pathname)));
  const { tools } = await client.listTools();
  let turns = 0;
  for (const [at, purchase] of purchases().entries()) {
    await buy((name, args) => {
      turns++;
      return client.callTool({ name, arguments: args, _meta: { 'gen_ai.conversation.id': `${act}-${at}` } });
    }, purchase);
  }
  await client.close();
  await proxy.stop();
  return { state, turns, tools };
}

test('a chain is found, composed, backtested and served, and the analysis shows the saving and the hit', async () => {
  const before = await shop('before', [], async (call, purchase) => {
    const { order_id } = (await call('create_order', purchase)).structuredContent;
    if ((await call('reserve_items', { order_id })).isError)
      await call('reserve_items', { order_id, allow_backorder: true });
    await call('charge_payment', { order_id });
  });
  const [top] = JSON.parse(await run('analyze', '--json')).candidates;
  expect([top.title, top.verdict]).toEqual(['create_order → reserve_items → charge_payment', 'compress']);

  const composites = join(folder, 'composites');
  const text = await run('compose', top.id);
  const { name } = JSON.parse(text);
  mkdirSync(composites);
  writeFileSync(join(composites, `${name}.json`), text);
  const { saved } = JSON.parse(await run('backtest', composites, '--json'));
  expect(saved).toMatchObject({ turns: top.savings.turns, extraCalls: 0 });
  expect(saved.turns).toBeGreaterThanOrEqual(38);
  expect(await run('backtest', composites)).toContain(`${name}, version 1`);

  const hatches = [];
  const after = await shop('after', ['--composites', composites], async (call, purchase) => {
    const outcome = (await call(name, purchase)).structuredContent;
    if (outcome.status === 'success') return;
    hatches.push(outcome);
    await call(outcome.next_action.tool, { ...outcome.next_action.arguments, allow_backorder: true });
    await call('charge_payment', outcome.next_action.arguments);
  });
  expect(after.tools.map((tool) => tool.name)).toEqual([...before.tools.map((tool) => tool.name), name]);
  expect(hatches).toMatchObject([
    {
      completed: ['create_order'],
      pending: ['reserve_items', 'charge_payment'],
      next_action: { tool: 'reserve_items' },
    },
  ]);
  expect(after.state).toEqual(before.state);
  expect(after.state).not.toEqual(newShop());
  expect([before.turns, after.turns]).toEqual([61, 22]);

  const { totals, escapeHatches, adoption, candidates } = JSON.parse(await run('analyze', '--json'));
  expect(totals).toMatchObject({ runs: 40, turns: 61 + 22 });
  expect(escapeHatches).toMatchObject([
    { tool: name, calls: 20, hits: 1, outcomes: { followed: 1 }, failedSteps: [{ name: 'reserve_items' }] },
  ]);
  expect(adoption).toMatchObject([{ candidate: top.id, tool: name, uses: 20 }]);
  expect(adoption[0].after.turns).toBeLessThan(adoption[0].before.turns / 2);
  expect(adoption[0].after.tokens).toBeLessThan(adoption[0].before.tokens / 2);
  expect(adoption[0].realised.tokens).toBeGreaterThan(0);
  expect(candidates.find(({ id }) => id === top.id).shipped).toEqual({ tool: name });
});
