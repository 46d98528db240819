import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import type { Call } from '../../record/call.js';
import type { Store } from '../../store/store.js';
import { BIN, chainfold, scratch } from '../support/cli.js';
import { jsonLines } from '../support/imported.js';
import { lacksShared, sharedFile } from '../support/shared.js';
import { FULL_CALL, storedCalls, testStore } from '../support/stored.js';

const newPath = () => join(scratch(), 'calls.db');
const everything = async (store: Store) => [await storedCalls(store), await store.toolLists(), await store.drops()];

test('an export adds nothing to its own database and gives a new one the same contents', async () => {
  const [from, to] = [newPath(), newPath()];
  const store = await testStore(from);
  const odd: Call = { id: 'odd', server: 's', tool: '', status: 'ok', arguments: '"{}"', result: 'null' };
  await store.addCalls([FULL_CALL, odd, { ...odd, id: 'control', startedAt: 1e12 + 0.5, result: '"\u009b2J\u2028"' }]);
  await store.addToolList({ server: 'shop', tools: [{ name: 'a' }], firstSeenAt: 1e12, lastSeenAt: 2e12 });
  await store.addDrop({ id: 'd', server: 'shop', at: 1e12, calls: 4, reason: 'queue full' });
  const before = await everything(store);

  const { stdout: input } = await chainfold(['export', '--db', from]);
  expect(input).toContain('"arguments":{"id":9007199254740993,"weight":1.0}');
  expect(input).toMatch(/^[ -~\n]+$/);
  const again = await chainfold(['import', '-', '--json', '--db', from], { input });
  expect(JSON.parse(again.stdout)).toMatchObject({ added: 0, duplicates: 3, toolLists: 1, drops: 1, badLines: 0 });
  expect((await chainfold(['import', '-', '--db', to], { input })).code).toBe(0);
  expect(await everything(store)).toEqual(before);
  expect(await everything(await testStore(to))).toEqual(before);
});

test('import goes on past a missing file and a bad line, and fails at the end', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'a.jsonl'), jsonLines([{ tool: 'a' }, { tool: 'b', startedAt: '01/02/2026' }]));
  expect(await chainfold(['import', 'gone.jsonl', 'a.jsonl', '--db', newPath()], { cwd })).toMatchObject({
    code: 1,
    stdout: 'a.jsonl: 1 call added, 1 bad line skipped\n',
    stderr: expect.stringMatching(
      /^gone.jsonl: cannot be read: no such file.*\n(.*%\n)*a.jsonl, line 2: "startedAt".* is ambiguous/,
    ),
  });
});

test('export filters, compresses, and ends quietly when its reader leaves', async () => {
  const db = newPath();
  const day = (n: number) => FULL_CALL.startedAt + (n % 3) * 86_400_000;
  await (await testStore(db)).addCalls(
    Array.from({ length: 9000 }, (_, n) => ({ ...FULL_CALL, id: `${n}`, startedAt: day(n) })),
  );
  const start = (...args: string[]) => spawn(process.execPath, [BIN, 'export', '--db', db, ...args]);

  const zipped = await buffer(start('--gzip', '--since', '2026-12-15', '--until', '2026-12-15').stdout);
  const lines = gunzipSync(zipped).toString().trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line).startedAt)).toEqual(Array(3000).fill('2026-12-15T09:30:00.123Z'));

  const child = start();
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  expect(stderr).not.toMatch(/EPIPE|Error/);
  expect(code).toBe(0);
});

test.skipIf(lacksShared('traces/retail.jsonl.gz'))('real traces import whole, and once', async () => {
  const file = sharedFile('traces/retail.jsonl.gz');
  const { stdout } = await chainfold(['import', file, file, '--json', '--db', newPath()]);
  expect(JSON.parse(stdout)).toMatchObject({ added: 1464, duplicates: 1464, badLines: 0 });
});
