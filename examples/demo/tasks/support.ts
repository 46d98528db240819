import type { Customer, Order } from '../../shop/state.js';
import { REFUND_REASONS } from '../../shop/tools/orders.js';
import { attempt } from '../conversation.js';
import type { Scene } from '../scene.js';
import { blunder, wander } from './noise.js';

const ADOPTION = 0.85;
const MISTYPED = 0.12;

/** A lookup chain with a fan-out: every argument after the first follows from a result. */
export async function reviewOrders(scene: Scene): Promise<void> {
  const { chat, random, customer, composite } = scene;
  if (composite && random.chance(ADOPTION)) {
    // A mistyped address ends in the escape hatch, whose next action is to find the customer by hand.
    const email = random.chance(MISTYPED) ? customer.email.replace('@', '') : customer.email;
    if (await attempt(chat.call(composite, { email }))) return;
    chat.waitForPerson();
  } else await blunder(scene, 'find_customer', { email: customer.email.replace('@', '') });
  const { customer_id } = await chat.call<Pick<Customer, 'customer_id'>>('find_customer', { email: customer.email });
  await wander(scene);
  const { order_ids } = await chat.call<Customer>('get_customer', { customer_id });
  if (random.chance(0.07)) return;
  await chat.callEach(
    'get_order',
    order_ids.map((order_id) => ({ order_id })),
  );
}

export async function trackParcel(scene: Scene): Promise<void> {
  const { tracking_number } = await readNamedOrder(scene);
  await wander(scene);
  if (tracking_number) await scene.chat.call('track_shipment', { tracking_number });
}

/** A read and a write with the person's confirmation between them: frequent, and not to be compressed. */
export async function refund(scene: Scene): Promise<void> {
  const { chat, random } = scene;
  const { order_id } = await readNamedOrder(scene);
  chat.waitForPerson();
  if (random.chance(0.15)) return;
  const reason = random.pick(REFUND_REASONS);
  await blunder(scene, 'refund_order', { order_id, reason });
  await chat.call('refund_order', { order_id, reason, confirmed: true });
}

async function readNamedOrder(scene: Scene): Promise<Order> {
  const order_id = scene.random.pick(scene.customer.order_ids);
  await blunder(scene, 'get_order', { order_id: order_id.replace('ORD-', '#') });
  return scene.chat.call<Order>('get_order', { order_id });
}
