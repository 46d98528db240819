import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Call } from '../../record/call.js';
import type { ToolList } from '../../record/tool-list.js';
import { openStore } from '../../store/open.js';
import { serveShop } from '../shop/http.js';
import { seedShop } from '../shop/seed.js';
import { SHOP_NAME } from '../shop/server.js';
import { startProxy } from './proxy-process.js';
import { layOut } from './timetable.js';
import { playTraffic, type Simulation } from './traffic.js';

export interface Recording {
  calls: Call[];
  toolLists: ToolList[];
}

const WRITE_WAIT_MS = 30_000;
const POLL_MS = 100;

/** Plays the agents against the shop through the proxy of `bin`. Leaves no process or file, however it ends. */
export async function simulate(bin: string, simulation: Simulation): Promise<Recording> {
  const cleanUps: (() => Promise<void>)[] = [];
  try {
    const folder = await mkdtemp(join(tmpdir(), 'chainfold-demo-'));
    cleanUps.unshift(() => rm(folder, { recursive: true, force: true }));
    const db = join(folder, 'recorded.db');
    // Empty, so that the user's privacy rules do not blank out the example.
    const config = join(folder, 'config.json');
    await writeFile(config, '{}');

    const shop = seedShop(simulation.seed);
    const upstream = await serveShop(shop, 0);
    cleanUps.unshift(upstream.close);
    const proxy = await startProxy(bin, [
      '--upstream',
      upstream.url,
      '--name',
      SHOP_NAME,
      '--db',
      db,
      '--config',
      config,
    ]);
    cleanUps.unshift(proxy.stop);

    const slots = await playTraffic(proxy.origin + new URL(upstream.url).pathname, shop, simulation);
    const recorded = await readWhenWritten(db, slots.length, simulation.signal);
    const calls = layOut(recorded.calls, slots);
    const seen = { firstSeenAt: calls[0]?.startedAt, lastSeenAt: calls.at(-1)?.startedAt };
    return { calls, toolLists: recorded.toolLists.map((list) => ({ ...list, ...seen })) };
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

/** Reads while the proxy still runs: on Windows, ending a process gives it no time to write what it holds. */
async function readWhenWritten(db: string, expected: number, signal: AbortSignal): Promise<Recording> {
  const deadline = Date.now() + WRITE_WAIT_MS;
  const store = await openStore(db);
  try {
    for (;;) {
      const calls: Call[] = [];
      for await (const batch of store.calls()) calls.push(...batch);
      if (calls.length >= expected) return { calls, toolLists: await store.toolLists() };
      if (Date.now() > deadline) throw new Error(`the proxy recorded only ${calls.length} of ${expected} calls`);
      await sleep(POLL_MS, undefined, { signal });
    }
  } finally {
    await store.close();
  }
}
