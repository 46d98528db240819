// The least that a relay in Node can be: `stdio COMMAND...` or `http PORT UPSTREAM_PORT`. It records nothing.
const [transport, ...rest] = process.argv.slice(2);
if (transport === 'stdio') {
  const server = require('node:child_process').spawn(rest[0], rest.slice(1), { stdio: ['pipe', 'pipe', 'inherit'] });
  process.stdin.pipe(server.stdin);
  server.stdout.pipe(process.stdout);
} else {
  const http = require('node:http');
  const [port, upstreamPort] = rest.map(Number);
  const agent = new http.Agent({ keepAlive: true });
  const relay = (request, response) => {
    const { method, url: path, headers } = request;
    const outgoing = http.request({ host: '127.0.0.1', port: upstreamPort, agent, method, path, headers }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    request.pipe(outgoing.on('error', () => response.destroy()));
  };
  http.createServer({ keepAliveTimeout: 600_000 }, relay).listen(port, '127.0.0.1');
}
