import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import type { ShopState } from './state.js';
import { CATALOGUE_TOOLS } from './tools/catalogue.js';
import { CHECKOUT_TOOL } from './tools/checkout.js';
import { CUSTOMER_TOOLS } from './tools/customers.js';
import { ORDER_TOOLS } from './tools/orders.js';
import { REPORT_TOOLS } from './tools/reports.js';

export const SHOP_NAME = 'shop';

/** A server for one connection. Any number of them can share a state. */
export function createShopServer(shop: ShopState): McpServer {
  const server = new McpServer({ name: SHOP_NAME, version: '1.0.0' });
  for (const register of [...CUSTOMER_TOOLS, ...CATALOGUE_TOOLS, ...ORDER_TOOLS, CHECKOUT_TOOL, ...REPORT_TOOLS]) {
    register(server, shop);
  }
  return server;
}
