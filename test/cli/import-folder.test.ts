import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { chainfold, scratch } from '../support/cli.js';

const content = [{ type: 'tool_use', id: 'a', name: 'Read', input: {} }];
const transcript = JSON.stringify({ type: 'assistant', sessionId: 's', message: { role: 'assistant', content } });

function logs() {
  const cwd = scratch();
  mkdirSync(join(cwd, 'logs/deep'), { recursive: true });
  writeFileSync(join(cwd, 'logs/10.gz'), gzipSync('{"tool":"get"}'));
  writeFileSync(join(cwd, 'logs/2.json'), JSON.stringify([{ role: 'assistant', content }], null, 2));
  writeFileSync(join(cwd, 'logs/deep/session.jsonl'), transcript);
  writeFileSync(join(cwd, 'logs/package.json'), '{"name":"other"}');
  writeFileSync(join(cwd, 'logs/picture.png'), Buffer.from([0x89, 0x50, 0, 1, 2]));
  symlinkSync(join(cwd, 'logs'), join(cwd, 'logs/deep/loop'), 'junction');
  return (...args: string[]) => chainfold([...args, '--db', 'calls.db'], { cwd });
}

test('a folder is read in order, once, without its unrelated files', async () => {
  const run = logs();
  const { code, stdout } = await run('import', 'logs', '--json', '--server', 'shop');
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    added: 2,
    files: [{ format: 'anthropic-messages' }, { format: 'records' }, { format: 'claude-code', builtIn: 1 }],
    skipped: [join('logs', 'package.json'), join('logs', 'picture.png')],
  });
  expect((await run('export', '--server', 'shop')).stdout.trim().split('\n')).toHaveLength(2);
  expect(await run('import', 'logs', '--all-tools')).toMatchObject({
    stdout: 'logs: 3 files read, 2 unrelated files skipped; 1 call added, 2 already stored\n',
  });
});

test('a named file of no format is an error, and built-in tools alone name the flag', async () => {
  const { code, stderr } = await logs()('import', 'logs/package.json', 'logs/deep/session.jsonl');
  expect(code).toBe(1);
  expect(stderr).toMatch(/package.json: is in no format that chainfold reads.*\n.*--all-tools/);
});
