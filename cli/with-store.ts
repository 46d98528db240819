import { databaseLocation, type Locations } from '../config/locations.js';
import { openStore } from '../store/open.js';
import type { Store } from '../store/store.js';

/** Opens the database that the flags name for as long as `work` takes. */
export async function withStore<T>(flags: Locations, work: (store: Store) => Promise<T>): Promise<T> {
  const store = await openStore(databaseLocation(flags));
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}
