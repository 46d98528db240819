import { z } from 'zod';
import { applyDiscount, chargePayment, createOrder, refundOrder, reserveItems } from '../ordering.js';
import { lookUp } from '../shop-error.js';
import { defineTool, type ShopTool, WRITES } from '../tool.js';
import { customer_id, discount_code, items, order_id, payment_method_id } from './parameters.js';

export const REFUND_REASONS = ['damaged', 'late', 'unwanted'] as const;

export const ORDER_TOOLS: ShopTool[] = [
  defineTool({
    name: 'create_order',
    description:
      'Creates a pending order and returns it with its order_id. It reserves and charges nothing. Use it to build ' +
      'an order step by step, with reserve_items next; for an ordinary purchase, use checkout.',
    input: z.object({ customer_id, items }),
    annotations: WRITES,
    run: (shop, input) => createOrder(shop, input.customer_id, input.items),
  }),
  defineTool({
    name: 'reserve_items',
    description:
      'Sets stock aside for all items of a pending order, or for none, and returns the order. Use it before ' +
      'charge_payment. Fails when an item is out of stock, unless allow_backorder is set.',
    input: z.object({
      order_id,
      allow_backorder: z.boolean().default(false).describe('Ship what is out of stock later.'),
    }),
    annotations: { ...WRITES, idempotentHint: true },
    run: (shop, input) => reserveItems(shop, lookUp(shop.orders, 'order', input.order_id), input.allow_backorder),
  }),
  defineTool({
    name: 'apply_discount',
    description:
      "Lowers an unpaid order's total and returns the order. Use it before charge_payment when the customer has " +
      'a code. An order takes one code: a second replaces the first. A bad code fails with those that are valid.',
    input: z.object({ order_id, discount_code }),
    annotations: { ...WRITES, idempotentHint: true },
    run: (shop, input) => applyDiscount(shop, lookUp(shop.orders, 'order', input.order_id), input.discount_code),
  }),
  defineTool({
    name: 'charge_payment',
    description:
      "Charges a reserved order's total and returns the order with its payment_id. Use it as the last step of a " +
      "purchase. It never charges an order twice. A declined card fails with the customer's other methods.",
    input: z.object({ order_id, payment_method_id }),
    annotations: { ...WRITES, idempotentHint: true },
    run: (shop, input) => chargePayment(shop, lookUp(shop.orders, 'order', input.order_id), input.payment_method_id),
  }),
  defineTool({
    name: 'refund_order',
    description:
      'Refunds a paid order in full and returns it. This cannot be undone: use it only after the customer has ' +
      'agreed to the amount that get_order shows. Single items cannot be refunded.',
    input: z.object({
      order_id,
      reason: z.enum(REFUND_REASONS).describe('Why the customer wants their money back.'),
      confirmed: z.literal(true).describe('The customer has agreed.'),
    }),
    annotations: { ...WRITES, destructiveHint: true, idempotentHint: true },
    run: (shop, input) => ({ ...refundOrder(lookUp(shop.orders, 'order', input.order_id)), reason: input.reason }),
  }),
];
