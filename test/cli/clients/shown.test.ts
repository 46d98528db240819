import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { commandLine, shownWords } from '../../../cli/clients/shown.js';

test.each([
  ['npx -y @scope/server-files@1.2.3 /srv/docs C:\\Data . --port=8080 mcp-server-git', undefined],
  ['srv --api-key plain --token=plain -p plain', 'srv --api-key *** --token=*** -p ***'],
  ['docker -e DB=plain -e NAME', 'docker -e DB=*** -e NAME'],
  ['srv postgres://me:plain@db:5432/shop?password=plain', 'srv postgres://***@db:5432/shop?***'],
  ['srv --url=https://example.com/s/Ab3dE/mcp#plain', 'srv --url=https://example.com/s/***/mcp'],
  ['srv sk-live-4fT9x Authorization:plain {"key":"plain"} Server=a;Pwd=plain', 'srv *** *** *** ***=***'],
])('%s is shown without its secrets', (line, masked) => {
  expect(shownWords(line.split(' '), 0).join(' ')).toBe(masked ?? line);
});

test('a shell reads a printed command back as the same words', () => {
  const words = ["it's", 'a b', '$HOME', '`x`', '*', '', '~', 'a;b&c', '"'];
  const output = execFileSync('sh', ['-c', commandLine(['printf', '%s\\n', ...words], 'linux')], { encoding: 'utf8' });
  expect(output).toBe(`${words.join('\n')}\n`);
  expect(commandLine(["it's", '@a'], 'win32')).toBe("'it''s' '@a'");
});
