import type { Call } from '../../record/call.js';
import { openStore } from '../../store/open.js';
import { importRecords, orderRuns } from './traffic.js';

export const MARKUP = '<img src=x id=injected>';
/** Longer than a router's usual limit, and with all that an address must escape. */
export const RUN = `a/b %2F 100% ?#é${MARKUP}${'x'.repeat(100)}`;
export const DIGITS = '9007199254740993';

const START = Date.parse('2025-03-12T10:00:00Z');
const text = (value: string) => JSON.stringify({ content: [{ type: 'text', text: value }] });

function call(id: string, turn: number, rest: Partial<Call>): Call {
  const [startedAt, args] = [START + turn * 5000, JSON.stringify({ note: MARKUP })];
  return {
    id,
    run: RUN,
    server: 'shop',
    tool: MARKUP,
    status: 'ok',
    turn,
    afterUser: false,
    startedAt,
    durationMs: 10,
    arguments: args,
    result: text(MARKUP),
    ...rest,
  };
}

function listed(tools: string[], description: string, firstSeenAt: number) {
  const inputSchema = { type: 'object', properties: { id: { type: 'string' } }, required: ['id'] };
  return { server: 'shop', firstSeenAt, tools: tools.map((name) => ({ name, description, inputSchema })) };
}

/** Sixty plain runs; then one with markup everywhere, a served composite and an escape hatch; and two tool lists. */
export async function awkwardDatabase() {
  const db = await importRecords(orderRuns(60, { at: '2025-03-04T10:00:00Z' }));
  const store = await openStore(db);
  const partial = { status: 'partial_success', pending: ['get_order'], errors: [{ type: MARKUP }] };
  await store.addCalls([
    call('first/1', 0, {
      afterUser: true,
      arguments: `{"id":${DIGITS}}`,
      result: text(`{"total":${DIGITS}.50}`),
      turnUsage: { input: 4321, output: 20 },
    }),
    call('step-1', 1, { tool: 'get_account', parent: 'served' }),
    call('step-2', 1, { tool: 'get_order', parent: 'served', status: 'tool_error' }),
    call('served', 1, {
      tool: `${MARKUP}_all`,
      composite: { version: 1 },
      result: JSON.stringify({ structuredContent: partial }),
    }),
    call('beside', 1, { tool: '=1+1' }),
    call('last', 2, { afterUser: true, status: 'tool_error' }),
  ]);
  const description = `Gives one order with its items, its state and its address, by the order's id. ${MARKUP}`;
  await store.addToolList(listed(['get_order', 'cancel_order'], description, START - 1000));
  await store.addToolList(listed(['get_order', 'get_order_v2', 'fetch_order', MARKUP], description, START));
  await store.close();
  return db;
}
