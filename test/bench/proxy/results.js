// What the benchmark's server answers: pages of orders, as JSON inside a text block, which is how most servers do it.
const WORDS = 'steel bottle canvas tote desk lamp wool socks oak shelf travel mug linen shirt trail map'.split(' ');
const STATES = ['pending', 'paid', 'packed', 'shipped', 'delivered'];

function order(n) {
  const mixed = (n * 2654435761) % 4294967291;
  return {
    order_id: `ord_${mixed.toString(36)}`,
    customer: { id: 1000 + (mixed % 9000), email: `customer${mixed % 997}@example.com` },
    status: STATES[mixed % STATES.length],
    placed_at: new Date(1_790_000_000_000 + mixed).toISOString(),
    items: [1, 2].map((line) => ({
      sku: `SKU-${(mixed >>> line) % 100_000}`,
      title: `${WORDS[(mixed >>> line) % WORDS.length]} ${WORDS[(mixed >>> (line + 4)) % WORDS.length]}`,
      quantity: 1 + ((mixed >>> line) % 4),
      price: ((mixed >>> line) % 20_000) / 100,
    })),
    url: `https://shop.example.com/orders/${mixed.toString(36)}?view=full`,
  };
}

/** The JSON text of a result of `bytes` bytes, give or take half an order. */
export function resultOf(page, bytes) {
  const wrapped = (orders) => {
    const text = JSON.stringify({ orders, next_cursor: Buffer.from(`page:${page + 1}`).toString('base64') });
    return JSON.stringify({ content: [{ type: 'text', text }] });
  };
  const orders = (count) => Array.from({ length: count }, (_, index) => order(page * 100_000 + index + 1));
  return wrapped(orders(Math.round(bytes / (wrapped(orders(50)).length / 50))));
}
