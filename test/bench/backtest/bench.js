// Mines on half the tasks of each public trace set, composes the best five to compress, and replays them on the other half.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

const BIN = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));
const TRACES = fileURLToPath(new URL('../../../../shared/traces', import.meta.url));
/** The share of turns that composites written with hindsight remove from each whole set, identical repeats included. */
const REFERENCE = { retail: 0.35, telecom: 0.62, airline: 0.28 };

function heldOut(folder, set) {
  const lines = gunzipSync(readFileSync(join(TRACES, `${set}.jsonl.gz`)))
    .toString()
    .trim()
    .split('\n');
  const taskOf = lines.map((line) => JSON.parse(line).task);
  const tasks = [...new Set(taskOf)].sort();
  // An empty config, so that the user's own thresholds play no part.
  writeFileSync(join(folder, 'config.json'), '{}');
  const chainfold = (half, ...args) =>
    execFileSync(
      process.execPath,
      [BIN, ...args, '--db', join(folder, `${set}${half}.db`), '--config', join(folder, 'config.json')],
      { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e9 },
    );
  for (const half of [0, 1]) {
    const file = join(folder, `${set}${half}.jsonl`);
    writeFileSync(file, lines.filter((_, at) => tasks.indexOf(taskOf[at]) % 2 === half).join('\n'));
    chainfold(half, 'import', file);
  }
  // Each half is mined in turn, so every turn is scored once, by composites that never saw its task.
  return [0, 1].map((half) => {
    const best = JSON.parse(chainfold(half, 'analyze', '--json')).candidates.filter(
      ({ verdict }) => verdict === 'compress',
    );
    const files = best.slice(0, 5).map(({ id }) => {
      const file = join(folder, `${set}${half}-${id}.json`);
      writeFileSync(file, chainfold(half, 'compose', id));
      return file;
    });
    return JSON.parse(chainfold(1 - half, 'backtest', ...files, '--json'));
  });
}

export async function run() {
  if (!existsSync(TRACES)) return console.log('skipped: needs ../shared/traces');
  const folder = mkdtempSync(join(tmpdir(), 'chainfold-bench-'));
  try {
    const percent = (share) => `${(100 * share).toFixed(1)}%`;
    const rows = Object.entries(REFERENCE).map(([set, reference]) => {
      const halves = heldOut(folder, set);
      const share = (of) =>
        (of(halves[0].saved) + of(halves[1].saved)) / (halves[0].totals.turns + halves[1].totals.turns);
      const withRepeats = share(({ turns, repeatTurns }) => turns + repeatTurns);
      const extra = share(({ extraCalls }) => extraCalls);
      const row = {
        composites: halves.map(({ composites }) => composites.length).join(' and '),
        'turns saved': percent(share(({ turns }) => turns)),
        'with repeats': percent(withRepeats),
        'of the reference': percent(withRepeats / reference),
        'extra calls': percent(extra),
        '90% with at most 10% extra': withRepeats >= 0.9 * reference && extra <= 0.1 ? 'met' : 'missed',
      };
      return [set, row];
    });
    console.table(Object.fromEntries(rows));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
