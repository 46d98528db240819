import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { seedShop } from '../../examples/shop/seed.js';
import { createShopServer } from '../../examples/shop/server.js';

const MAIN = fileURLToPath(new URL('../../dist/examples/shop/main.js', import.meta.url));

async function connect(transport) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(transport);
  onTestFinished(() => client.close());
  return async (name, args) => JSON.parse((await client.callTool({ name, arguments: args })).content[0].text);
}

async function openShop() {
  const shop = seedShop(1);
  const [near, far] = InMemoryTransport.createLinkedPair();
  await createShopServer(shop).connect(far);
  const customer = [...shop.customers.values()].find(({ payment_methods }) => !payment_methods[0].expired);
  const product = [...shop.products.values()].find(({ in_stock }) => in_stock > 2);
  const cart = { customer_id: customer.customer_id, items: [{ sku: product.sku, quantity: 2 }] };
  return { shop, customer, product, cart, call: await connect(near) };
}

it('makes the same shop from the same seed, and another from another', () => {
  expect(seedShop(5)).toEqual(seedShop(5));
  expect(seedShop(5)).not.toEqual(seedShop(6));
});

describe('checkout', () => {
  it('ends in the same state as the primitives', async () => {
    const [compressed, composed] = [await openShop(), await openShop()];
    const { order } = await compressed.call('checkout', { ...compressed.cart, discount_code: 'WELCOME10' });
    const { order_id } = await composed.call('create_order', composed.cart);
    await composed.call('reserve_items', { order_id });
    await composed.call('apply_discount', { order_id, discount_code: 'WELCOME10' });
    await composed.call('charge_payment', { order_id });

    expect(order).toMatchObject({ status: 'paid', total_cents: Math.round(compressed.product.price_cents * 1.8) });
    expect(compressed.shop).toEqual(composed.shop);
  });

  it.each([
    ['out_of_stock', ['reserve_items', 'apply_discount', 'charge_payment'], (at) => (at.product.in_stock = 1)],
    [
      'discount_invalid',
      ['apply_discount', 'charge_payment'],
      (at) => (at.shop.discounts.get('BUNDLE15').expired = true),
    ],
    ['payment_declined', ['charge_payment'], (at) => (at.customer.payment_methods[0].expired = true)],
  ])('gives a way out of %s that ends in a paid order', async (type, pending, spoil) => {
    const opened = await openShop();
    const { call, cart, shop } = opened;
    spoil(opened);
    const partial = await call('checkout', { ...cart, discount_code: 'BUNDLE15' });
    expect(partial).toMatchObject({ status: 'partial_success', pending, errors: [{ type }] });
    expect(partial.completed).toHaveLength(4 - pending.length);

    const { order_id, next_action } = partial;
    await call(next_action.tool, next_action.arguments);
    for (const tool of pending.slice(1)) await call(tool, { order_id, discount_code: 'BUNDLE15' });
    expect(shop.orders.get(order_id).status).toBe('paid');
  });

  it('buys once for one idempotency key, and refuses the key for another purchase', async () => {
    const { call, cart, shop } = await openShop();
    const before = shop.orders.size;
    const purchase = { ...cart, idempotency_key: 'k1' };
    expect(await call('checkout', purchase)).toEqual(await call('checkout', purchase));
    expect((await call('checkout', { ...purchase, discount_code: 'WELCOME10' })).error.type).toBe('key_reused');
    expect(shop.orders.size).toBe(before + 1);
  });

  it('changes nothing for an unknown product, and says where ids come from', async () => {
    const { call, cart, shop } = await openShop();
    const { error } = await call('checkout', { ...cart, items: [...cart.items, { sku: 'lamp', quantity: 1 }] });
    expect(error.message).toContain('search_products');
    expect(shop).toEqual(seedShop(1));
  });
});

it('pages through every match once', async () => {
  const { call, shop } = await openShop();
  const pages = [await call('search_products', { query: 'lamp' })];
  while (pages.at(-1).next_cursor) {
    pages.push(await call('search_products', { query: 'lamp', cursor: pages.at(-1).next_cursor }));
  }
  const lamps = [...shop.products.values()].filter(({ category }) => category === 'lamp');
  expect(pages).toHaveLength(3);
  expect(pages.flatMap(({ products }) => products.map(({ sku }) => sku))).toEqual(lamps.map(({ sku }) => sku));
});

describe('by itself', () => {
  const { email, customer_id } = [...seedShop(7).customers.values()][16];

  it('speaks stdio', async () => {
    const call = await connect(new StdioClientTransport({ command: process.execPath, args: [MAIN, '--seed', '7'] }));
    expect(await call('find_customer', { email })).toEqual({ customer_id });
  });

  it('speaks HTTP', async () => {
    const child = spawn(process.execPath, [MAIN, '--seed', '7', '--port', '0']);
    onTestFinished(() => void child.kill());
    const [said] = await once(child.stderr, 'data');
    const call = await connect(new StreamableHTTPClientTransport(new URL(/http\S+/.exec(String(said))[0])));
    expect(await call('find_customer', { email })).toEqual({ customer_id });
  });
});
