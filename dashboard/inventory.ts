import type { Store } from '../store/store.js';
import type { Inventory } from './api-types.js';

export async function takeInventory(store: Store): Promise<Inventory> {
  const servers = new Set<string>();
  const clients = new Set<string>();
  for (const { server, client } of await store.activity()) {
    servers.add(server);
    if (client) clients.add(client);
  }
  return { servers: [...servers].sort(), clients: [...clients].sort() };
}
