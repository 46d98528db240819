import type { Store } from '../store/store.js';
import type { Inventory } from './api-types.js';

export async function takeInventory(store: Store): Promise<Inventory> {
  const servers = new Set<string>();
  const clients = new Set<string>();
  for await (const batch of store.calls()) {
    for (const { server, client } of batch) {
      servers.add(server);
      if (client) clients.add(client);
    }
  }
  return { servers: [...servers].sort(), clients: [...clients].sort() };
}
