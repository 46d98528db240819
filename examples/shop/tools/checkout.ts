import { z } from 'zod';
import { applyDiscount, chargePayment, createOrder, reserveItems } from '../ordering.js';
import { ShopError } from '../shop-error.js';
import type { Order, ShopState } from '../state.js';
import { defineTool, type ShopTool, WRITES } from '../tool.js';
import { customer_id, discount_code, items, payment_method_id } from './parameters.js';

export interface PartialCheckout {
  status: 'partial_success';
  order_id: string;
  /** Steps go by the names of the primitives that do them. */
  completed: string[];
  pending: string[];
  errors: ReturnType<ShopError['toJSON']>[];
  next_action: { tool: string; arguments: Record<string, unknown> };
}

export type CheckoutResult = { status: 'success'; order: Order } | PartialCheckout;

interface Step {
  tool: string;
  run(): void;
  /** The arguments with which the primitive gets past this failure. */
  remedy(error: ShopError): object;
}

const input = z.object({
  customer_id,
  items,
  discount_code: discount_code.optional(),
  payment_method_id,
  idempotency_key: z.string().optional().describe('Any unique text. A repeat with it returns the first result.'),
});
type Purchase = Omit<z.output<typeof input>, 'idempotency_key'>;

export const CHECKOUT_TOOL: ShopTool = defineTool({
  name: 'checkout',
  description:
    'Buys items in one call: creates the order, reserves stock, applies a discount and charges the customer. Use it ' +
    'for any ordinary purchase. Returns the paid order. When stock, the code or the card fails, it returns status ' +
    '"partial_success" and undoes nothing: call next_action, then the other pending steps (reserve_items, ' +
    'apply_discount, charge_payment). Calling checkout again would create a second order.',
  input,
  annotations: WRITES,
  run(shop, { idempotency_key: key, ...purchase }) {
    if (key === undefined) return checkout(shop, purchase);
    const request = JSON.stringify(purchase);
    const first = shop.checkouts.get(key) ?? { request, result: structuredClone(checkout(shop, purchase)) };
    shop.checkouts.set(key, first);
    if (first.request === request) return first.result;
    throw new ShopError('key_reused', 'That idempotency_key belongs to another purchase. Use a new one.');
  },
});

function checkout(shop: ShopState, purchase: Purchase): CheckoutResult {
  const order = createOrder(shop, purchase.customer_id, purchase.items);
  const { order_id } = order;
  const steps = stepsAfterCreation(shop, order, purchase);
  const names = steps.map(({ tool }) => tool);
  for (const [index, step] of steps.entries()) {
    try {
      step.run();
    } catch (error) {
      if (!(error instanceof ShopError)) throw error;
      return {
        status: 'partial_success',
        order_id,
        completed: ['create_order', ...names.slice(0, index)],
        pending: names.slice(index),
        errors: [error.toJSON()],
        next_action: { tool: step.tool, arguments: { order_id, ...step.remedy(error) } },
      };
    }
  }
  return { status: 'success', order };
}

function stepsAfterCreation(shop: ShopState, order: Order, purchase: Purchase): Step[] {
  const steps: Step[] = [
    { tool: 'reserve_items', run: () => reserveItems(shop, order, false), remedy: () => ({ allow_backorder: true }) },
  ];
  const code = purchase.discount_code;
  if (code !== undefined) {
    steps.push({
      tool: 'apply_discount',
      run: () => applyDiscount(shop, order, code),
      remedy: ({ suggestions }) => ({ discount_code: suggestions[0] }),
    });
  }
  steps.push({
    tool: 'charge_payment',
    run: () => chargePayment(shop, order, purchase.payment_method_id),
    remedy: ({ suggestions }) => ({ payment_method_id: suggestions[0] }),
  });
  return steps;
}
