// The steps of a purchase. The primitives and the compressed checkout share them, so both keep the same rules.
import { lookUp, ShopError } from './shop-error.js';
import type { Item, Order, ShopState } from './state.js';

const FIRST_ORDER_NUMBER = 41_000;

export function createOrder(shop: ShopState, customerId: string, wanted: Item[]): Order {
  const customer = lookUp(shop.customers, 'customer', customerId);
  const items = [...new Set(wanted.map(({ sku }) => sku))].map((sku) => {
    const { name, price_cents } = lookUp(shop.products, 'product', sku);
    const quantity = wanted.reduce((sum, item) => sum + (item.sku === sku ? item.quantity : 0), 0);
    return { sku, name, quantity, price_cents };
  });
  const order: Order = {
    order_id: `ORD-${FIRST_ORDER_NUMBER + shop.orders.size}`,
    customer_id: customerId,
    status: 'pending',
    items,
    total_cents: subtotal(items),
  };
  shop.orders.set(order.order_id, order);
  customer.order_ids.push(order.order_id);
  return order;
}

export function reserveItems(shop: ShopState, order: Order, allowBackorder: boolean): Order {
  expectStatus(order, ['pending'], 'reserved');
  const lines = order.items.map(({ sku, quantity }) => ({ product: lookUp(shop.products, 'product', sku), quantity }));
  const short = lines.find(({ product, quantity }) => product.in_stock < quantity);
  if (short && !allowBackorder) {
    const message = `Only ${short.product.in_stock} of ${short.product.sku} in stock, and ${short.quantity} wanted.`;
    throw new ShopError('out_of_stock', message, ['Reserve with allow_backorder to ship it when it is back.']);
  }
  for (const { product, quantity } of lines) product.in_stock = Math.max(0, product.in_stock - quantity);
  order.status = 'reserved';
  return order;
}

export function applyDiscount(shop: ShopState, order: Order, code: string): Order {
  expectStatus(order, ['pending', 'reserved'], 'discounted');
  const discount = shop.discounts.get(code);
  if (!discount || discount.expired) {
    const valid = [...shop.discounts.values()].filter(({ expired }) => !expired).map((other) => other.code);
    throw new ShopError('discount_invalid', `The code ${code} ${discount ? 'has expired' : 'does not exist'}.`, valid);
  }
  order.discount_code = code;
  order.total_cents = Math.round((subtotal(order.items) * (100 - discount.percent)) / 100);
  return order;
}

export function chargePayment(shop: ShopState, order: Order, methodId?: string): Order {
  expectStatus(order, ['reserved'], 'charged');
  const methods = lookUp(shop.customers, 'customer', order.customer_id).payment_methods;
  const method = methods.find(({ payment_method_id }) => methodId === undefined || payment_method_id === methodId);
  if (!method || method.expired) {
    const usable = methods.filter(({ expired }) => !expired).map(({ payment_method_id }) => payment_method_id);
    const message = method ? `The ${method.label} has expired.` : `The customer has no payment method "${methodId}".`;
    throw new ShopError('payment_declined', message, usable);
  }
  order.status = 'paid';
  order.payment_id = order.order_id.replace('ORD', 'PAY');
  return order;
}

export function refundOrder(order: Order): Order {
  expectStatus(order, ['paid', 'partially_shipped', 'shipped', 'delivered'], 'refunded');
  order.status = 'refunded';
  return order;
}

function subtotal(items: Order['items']): number {
  return items.reduce((sum, { price_cents, quantity }) => sum + price_cents * quantity, 0);
}

function expectStatus(order: Order, allowed: Order['status'][], action: string): void {
  if (allowed.includes(order.status)) return;
  const rule = `Only an order that is ${allowed.join(' or ')} can be ${action}.`;
  throw new ShopError('wrong_status', `Order ${order.order_id} is ${order.status}. ${rule}`);
}
