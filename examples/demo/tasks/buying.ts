import { DISCOUNTS } from '../../shop/seed.js';
import type { Item, Order } from '../../shop/state.js';
import type { CheckoutResult, PartialCheckout } from '../../shop/tools/checkout.js';
import type { Scene } from '../scene.js';
import { blunder, wander } from './noise.js';

type Purchase = { customer_id: string; items: Item[]; discount_code?: string };
type Reaction = (scene: Scene, partial: PartialCheckout, purchase: Purchase) => Promise<void>;

/** A chain of writes. A failure midway leaves an unpaid order behind. */
export async function buyStepByStep(scene: Scene): Promise<void> {
  const { chat } = scene;
  const { discount_code, ...cart } = wanted(scene, 0);
  const { order_id } = await chat.call<Order>('create_order', cart);
  await blunder(scene, 'charge_payment', { order_id });
  await chat.call('reserve_items', { order_id });
  if (discount_code) await chat.call('apply_discount', { order_id, discount_code });
  await wander(scene);
  await chat.call('charge_payment', { order_id });
}

/** The compressed tool. An expired code spreads over the weeks, so ever more calls end in its escape hatch. */
export async function buyWithCheckout(scene: Scene): Promise<void> {
  const { chat, random } = scene;
  const purchase = wanted(scene, scene.drift(0, 0.6));
  const key = random.chance(0.6) ? { idempotency_key: random.hex(12) } : {};
  const result = await chat.call<CheckoutResult>('checkout', { ...purchase, ...key });
  if (result.status === 'success') return;
  await random.weighted(REACTIONS, ({ share }) => share).react(scene, result, purchase);
}

const REACTIONS: { share: number; react: Reaction }[] = [
  { share: 0.5, react: followNextAction },
  { share: 0.17, react: ({ chat }, { order_id }) => chat.call('get_order', { order_id }) },
  { share: 0.18, react: ({ chat }, _partial, { customer_id, items }) => chat.call('checkout', { customer_id, items }) },
  // Gives up.
  { share: 0.15, react: async () => {} },
];

async function followNextAction({ chat }: Scene, partial: PartialCheckout, purchase: Purchase): Promise<void> {
  const { order_id, next_action, pending } = partial;
  await chat.call(next_action.tool, next_action.arguments);
  for (const tool of pending.slice(1)) {
    await chat.call(
      tool,
      tool === 'apply_discount' ? { order_id, discount_code: purchase.discount_code } : { order_id },
    );
  }
}

/** What a signed-in customer asks for. */
function wanted({ random, shop, customer }: Scene, expiredCodeRate: number): Purchase {
  const skus = [...shop.products.keys()];
  const items = Array.from({ length: random.integer(1, 2) }, () => ({
    sku: random.pick(skus),
    quantity: random.integer(1, 3),
  }));
  const cart = { customer_id: customer.customer_id, items };
  const expired = random.chance(expiredCodeRate);
  if (!expired && random.chance(0.7)) return cart;
  return { ...cart, discount_code: random.pick(DISCOUNTS.filter((discount) => discount.expired === expired)).code };
}
