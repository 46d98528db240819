/** A failure that the agent can act on. It is sent as a tool result, so that the model reads it. */
export class ShopError extends Error {
  readonly type: string;
  readonly suggestions: string[];

  constructor(type: string, message: string, suggestions: string[] = []) {
    super(message);
    this.type = type;
    this.suggestions = suggestions;
  }

  toJSON(): { type: string; message: string; suggestions: string[] } {
    return { type: this.type, message: this.message, suggestions: this.suggestions };
  }
}

const SOURCES = {
  customer: 'find_customer',
  order: 'get_customer',
  product: 'search_products',
  shipment: 'get_order',
  report: 'start_sales_report',
};

/** The record with this id, or an error that names the tool from which good ids come. */
export function lookUp<T>(records: Map<string, T>, kind: keyof typeof SOURCES, id: string): T {
  const record = records.get(id);
  if (record !== undefined) return record;
  throw new ShopError('not_found', `No ${kind} has the id "${id}". Use an id exactly as ${SOURCES[kind]} gives it.`);
}
