// A stdio server that misbehaves on request. With `stubborn`, only SIGKILL ends it.
import { createInterface } from 'node:readline';

const say = (text) => process.stdout.write(text);
const answer = (id, text) =>
  say(`${JSON.stringify({ jsonrpc: '2.0', id, result: { content: [{ type: 'text', text }] } })}\n`);

const tools = {
  echo: (id, args) => answer(id, JSON.stringify(args)),
  hang() {},
  slow: (id, { ms }) => setTimeout(answer, ms, id, 'late'),
  big: (id, { bytes }) =>
    say(`{"result":{"content":[{"type":"text","text":"${'word '.repeat(bytes / 5)}"}],"isError":true},"id":${id}}\n`),
  self: (id) =>
    answer(id, JSON.stringify({ pid: process.pid, argv: process.argv.slice(2), cwd: process.cwd(), env: process.env })),
  exit: (_id, { code }) => process.exit(code),
  die: (_id, { signal }) => process.kill(process.pid, signal),
  noise(id) {
    say('Starting up...\n{not json\n');
    process.stderr.write('e'.repeat(256 * 1024), () => answer(id, 'done'));
  },
};

if (process.argv.includes('stubborn')) {
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => {});
  setTimeout(() => {}, 120_000);
}
process.on('SIGHUP', () => say('reloaded\n'));
createInterface({ input: process.stdin }).on('line', (line) => {
  const { id, params } = JSON.parse(line);
  tools[params.name](id, params.arguments);
});
