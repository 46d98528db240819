import { mkdtempSync, rmSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { httpContenders, httpServer, stdioContenders } from './contenders.js';
import { measure } from './measure.js';
import { otherProxies } from './other-proxies.js';
import { figuresTable, targetsTable } from './report.js';

const FULL = { starts: 9, quietMs: 13_000, warmMs: 1500, rounds: 12, turnMs: 250, floods: 3, floodMs: 1000 };
const QUICK = { starts: 3, quietMs: 13_000, warmMs: 500, rounds: 4, turnMs: 150, floods: 1, floodMs: 500 };

/** `quick` is for tuning: fewer calls, and without the other proxies. */
export async function run({ quick }) {
  const plan = quick ? { ...QUICK, largeCalls: 5, manyCalls: 4000 } : { ...FULL, largeCalls: 10, manyCalls: 200_000 };
  const others = quick ? {} : otherProxies();
  const folder = mkdtempSync(join(tmpdir(), 'chainfold-bench-'));
  const load = () => loadavg()[0].toFixed(1);
  const loadBefore = load();
  try {
    const stdio = await measure(stdioContenders(folder), plan);
    console.log(`\n${figuresTable('stdio', stdio, plan)}`);
    const upstream = await httpServer(folder).start();
    const HTTP = await measure(httpContenders(folder, upstream.port, others), plan);
    await upstream.stop();
    console.log(`\n${figuresTable('HTTP', HTTP, plan)}`);
    console.log(`\n${targetsTable({ stdio, HTTP })}`);
    console.log(`\nLoad average: ${loadBefore} before the run, ${load()} at its end.`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
