import { z } from 'zod';
import { CATEGORIES } from '../seed.js';
import { lookUp } from '../shop-error.js';
import type { ShopState } from '../state.js';
import { defineTool, READS, type ShopTool, WRITES } from '../tool.js';

export const REPORT_TOOLS: ShopTool[] = [
  defineTool({
    name: 'start_sales_report',
    description:
      "Starts adding up one category's sales and returns a report_id. Use it when staff ask how a category sells. " +
      'It does not return the figures: poll get_sales_report for them.',
    input: z.object({ category: z.enum(CATEGORIES).describe('The kind of product, such as "lamp".') }),
    annotations: WRITES,
    run(shop, { category }) {
      const report_id = `RPT-${7000 + shop.reports.size}`;
      shop.reports.set(report_id, { report_id, category, pollsLeft: 1 + (shop.reports.size % 3) });
      return { report_id, status: 'queued' };
    },
  }),
  defineTool({
    name: 'get_sales_report',
    description:
      'Returns a report\'s status and, once that is "completed", the units sold and their value before discounts. ' +
      'Use it after start_sales_report, and again while the status is "running". Only paid orders count.',
    input: z.object({ report_id: z.string().describe('From start_sales_report, such as "RPT-7000".') }),
    annotations: READS,
    run(shop, { report_id }) {
      const report = lookUp(shop.reports, 'report', report_id);
      if (report.pollsLeft === 0) return { report_id, status: 'completed', ...sales(shop, report.category) };
      report.pollsLeft--;
      return { report_id, status: 'running' };
    },
  }),
];

function sales(shop: ShopState, category: string): { units: number; value_cents: number } {
  const sold = [...shop.orders.values()]
    .filter(({ payment_id, status }) => payment_id !== undefined && status !== 'refunded')
    .flatMap(({ items }) => items)
    .filter(({ sku }) => shop.products.get(sku)?.category === category);
  return {
    units: sold.reduce((sum, { quantity }) => sum + quantity, 0),
    value_cents: sold.reduce((sum, { quantity, price_cents }) => sum + quantity * price_cents, 0),
  };
}
