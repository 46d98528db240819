import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseCutoff, parseSize } from '../../cli/limit-options.js';
import { ago } from '../support/aged.js';
import { chainfold, scratch } from '../support/cli.js';
import { jsonLines } from '../support/imported.js';
import { storedCalls, testStore } from '../support/stored.js';

const LOG = jsonLines([
  { tool: 'old', server: 'shop', startedAt: ago(400) },
  { tool: 'elsewhere', server: 'mail', startedAt: ago(400) },
  { tool: 'recent', server: 'shop', startedAt: ago(1) },
  { tool: 'undated', server: 'shop' },
]);

async function imported(config = '') {
  const folder = scratch();
  const env = { CHAINFOLD_DB: join(folder, 'calls.db'), CHAINFOLD_CONFIG: join(folder, 'config.json') };
  writeFileSync(env.CHAINFOLD_CONFIG, config);
  const { stderr } = await chainfold(['import', '-'], { env, input: LOG });
  const store = await testStore(env.CHAINFOLD_DB);
  return {
    stderr,
    prune: async (...flags: string[]) => (await chainfold(['prune', ...flags], { env })).stdout,
    tools: async () => (await storedCalls(store)).map(({ tool }) => tool),
  };
}

test("last year's log outlasts the limits, but not --older-than", async () => {
  const { stderr, prune, tools } = await imported();
  expect(stderr).toMatch(/^2 imported calls are older than .* keeps them for 180 days\.\n$/);
  expect(await prune()).toContain('Nothing to remove.\nKept 4 calls.');
  expect(await prune('--older-than', '30d', '--dry-run')).toContain('Would remove 2 calls made before then.');
  expect(await tools()).toHaveLength(4);
  expect(await prune('--older-than', '30d', '--server', 'shop')).toContain('Of those calls, 1 were imported');
  expect(await tools()).toEqual(['elsewhere', 'recent', 'undated']);
  expect(JSON.parse(await prune('--json'))).toMatchObject({
    kept: { calls: 3 },
    earlier: [{ reason: 'date', calls: 1 }],
  });
});

test('an import over the size limit is announced, and only --max-size removes it', async () => {
  const { stderr, prune, tools } = await imported('{"retention": {"maxAgeDays": null, "maxMegabytes": 0.01}}');
  expect(stderr).toMatch(/^The database takes .* stay for at least 7 days\.\n$/);
  expect(await prune()).toContain('4 stay because they were imported');
  expect(await tools()).toHaveLength(4);
  expect(await prune('--max-size', '10KB')).toContain('Removed 4 calls over the size limit');
  expect(await tools()).toEqual([]);
});

test('limits that could be misread are refused', () => {
  expect(['500MB', '1.5 gb', '1MiB'].map(parseSize)).toEqual([5e8, 1.5e9, 2 ** 20]);
  for (const text of ['500', '0MB', '-1MB', '']) expect(() => parseSize(text)).toThrow('with a unit');
  expect(parseCutoff('2020-01-02')).toBe(Date.UTC(2020, 0, 2));
  expect(() => parseCutoff('6m')).toThrow('Minutes or months');
  expect(() => parseCutoff('2999-01-01')).toThrow('future');
  for (const text of ['30', '']) expect(() => parseCutoff(text)).toThrow('such as 30d');
});
