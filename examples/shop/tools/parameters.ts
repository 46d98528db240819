// One name and one description for each thing, in every tool that takes it.
import { z } from 'zod';

export const customer_id = z.string().describe('From find_customer. Begins with "cus_".');
export const order_id = z.string().describe('The full order id, such as "ORD-41007".');
export const sku = z.string().describe('From search_products. Begins with "SKU-".');
export const discount_code = z.string().describe('The code as the customer gave it, such as "WELCOME10".');
export const payment_method_id = z.string().optional().describe("From get_customer. Default: the customer's first.");
export const items = z
  .array(z.object({ sku, quantity: z.int().min(1).max(20).describe('How many to buy.') }))
  .min(1)
  .max(20)
  .describe('The products to buy.');
