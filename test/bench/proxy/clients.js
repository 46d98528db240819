// Each client sends one message and gives the bytes of its answer, unparsed, so that it adds little to what is timed.
import { Agent, request } from 'node:http';

export const PROTOCOL = '2025-06-18';
const ANSWER_MS = 60_000;

/** One request at a time. */
export function stdioClient(child) {
  let chunks = [];
  let waiting;
  child.stdout.on('data', (chunk) => {
    chunks.push(chunk);
    if (chunk.at(-1) !== 10) return;
    waiting.resolve(chunks.length === 1 ? chunk : Buffer.concat(chunks));
    chunks = [];
  });
  child.on('exit', () => waiting?.reject(new Error('it ended before it answered')));
  return {
    send(message) {
      child.stdin.write(`${JSON.stringify(message)}\n`);
      return message.id === undefined ? undefined : new Promise((resolve, reject) => (waiting = { resolve, reject }));
    },
    close: () => child.stdin.end(),
  };
}

/** One session, on as many kept connections as there are requests at once. */
export function httpClient(port) {
  const agent = new Agent({ keepAlive: true, timeout: ANSWER_MS });
  const headers = {
    'content-type': 'application/json',
    accept: 'application/json, text/event-stream',
    'mcp-protocol-version': PROTOCOL,
  };
  return {
    send: (message) =>
      new Promise((resolve, reject) => {
        const sent = request({ host: '127.0.0.1', port, path: '/mcp', method: 'POST', agent, headers }, (response) => {
          const chunks = [];
          if (message.method === 'initialize') headers['mcp-session-id'] = response.headers['mcp-session-id'];
          response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
          response.on('end', () => resolve(Buffer.concat(chunks)));
        });
        sent.on('error', reject).on('timeout', () => sent.destroy(new Error('no answer')));
        sent.end(JSON.stringify(message));
      }),
    close: () => agent.destroy(),
  };
}
