import { expect, test } from 'vitest';
import { callOf, MIRROR, newDb, startWrap, until } from '../harness.js';
import { folderOf, LOOK, PAY, SETTLE } from './fixtures.js';

/** Lists its tools on two pages. Paying for `id` 0 ends it. */
const SERVER = `
  let receipts = 0;
  require('node:readline').createInterface(process.stdin).on('line', (line) => {
    const { id, method, params = {} } = JSON.parse(line);
    const send = (result) => console.log(JSON.stringify({ jsonrpc: '2.0', id, result }));
    const say = (value) => send({ content: [{ type: 'text', text: JSON.stringify(value) }] });
    const pages = [{ tools: [${JSON.stringify(LOOK)}], nextCursor: 'two' }, { tools: [${JSON.stringify(PAY)}] }];
    if (method === 'tools/list') send(pages[params.cursor ? 1 : 0]);
    else if (params.name === 'look') say({ id: params.arguments.who.length });
    else if (params.arguments.id === 0) process.exit(3);
    else say({ receipt: ++receipts, process: process.pid });
  });`;

function start(db = newDb()) {
  const wrap = startWrap([process.execPath, '-e', SERVER], { db, flags: ['--composites', folderOf(SETTLE)] });
  const messages = () =>
    wrap
      .stdout()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  return { ...wrap, messages };
}

test('a paged list ends with the composite, and the client gets no answer but its own', async () => {
  const wrap = start();
  for (const [id, params] of [{}, { cursor: 'two' }].entries())
    wrap.send(JSON.stringify({ id, method: 'tools/list', params }));
  await wrap.lines(2);
  await wrap.end();
  expect(wrap.messages()).toMatchObject([
    { id: 0, result: { tools: [LOOK] } },
    { id: 1, result: { tools: [PAY, { name: 'settle' }] } },
  ]);
});

test('a keyed call is answered from the store after a restart', async () => {
  const db = newDb();
  const outcomes = [];
  for (const id of [1, 2]) {
    const wrap = start(db);
    wrap.send(callOf(id, 'settle', { who: 'a', idempotency_key: 'k' }));
    await wrap.end();
    outcomes.push(wrap.messages()[0].result.structuredContent);
  }
  expect(outcomes[0].results.paid.receipt).toBe(1);
  expect(outcomes[1]).toEqual(outcomes[0]);
});

test('a server that ends during a step leaves the escape hatch and its exit code', async () => {
  const wrap = start();
  wrap.send(callOf(1, 'settle', { who: '', idempotency_key: 'k' }));
  expect(await wrap.closed).toEqual([3, null]);
  expect(wrap.messages()).toMatchObject([
    { id: 1, result: { structuredContent: { completed: ['found'], next_action: { tool: 'pay' } } } },
  ]);
});

test.each([true, false])('the code that serves is loaded only with the flag (%s)', async (serving) => {
  const flags = serving ? ['--composites', folderOf(SETTLE)] : [];
  const wrap = startWrap(MIRROR, { flags, env: { NODE_DEBUG: 'esm' } });
  await wrap.end();
  expect(/proxy\/serve\/|\/composite\//.test(wrap.stderr())).toBe(serving);
});

test('a wrapper that serves passes any other line on as it is', async () => {
  const wrap = startWrap(MIRROR, { flags: ['--composites', folderOf(SETTLE)] });
  const lines = `not json\r\n{ "id":1.0,"method":"tools/call","params":{"name":"look"}}\n[]\n${'é'.repeat(9 << 20)}\n{"cut`;
  wrap.child.stdin?.write(lines);
  await until(() => wrap.stdout().endsWith('é\n'));
  await wrap.end();
  expect(wrap.stdout() === lines).toBe(true);
});
