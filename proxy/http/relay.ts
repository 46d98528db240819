import type { IncomingMessage, ServerResponse } from 'node:http';
import { forward } from '../forward.js';
import type { HttpOpening, Side } from '../tap/events.js';
import type { Channel, Tap } from '../tap/tap.js';
import { EndpointRewriter } from './endpoint-event.js';
import { endToEnd } from './headers.js';
import { errorBody, type OwnAnswers } from './own-answers.js';
import type { Upstream } from './upstream.js';

/** The request headers that the recorder reads. */
const OBSERVED_HEADERS = [
  'content-encoding',
  'mcp-session-id',
  'mcp-protocol-version',
  'user-agent',
  'x-forwarded-for',
  'traceparent',
  'x-codex-turn-metadata',
];
/** These too, to tell callers apart and to mask a credential that the server echoes. */
const CREDENTIAL_HEADER = /auth|key|token|secret|passw|cookie|credential|jwt/;

function openingOf({ method = '', url = '', headers, socket }: IncomingMessage): HttpOpening {
  const observed: HttpOpening['headers'] = {};
  for (const name in headers) {
    if (OBSERVED_HEADERS.includes(name) || CREDENTIAL_HEADER.test(name)) observed[name] = String(headers[name]);
  }
  return { transport: 'http', method, url, address: socket.remoteAddress, headers: observed };
}

export interface Relaying {
  upstream: Upstream;
  tap: Tap;
  own: OwnAnswers;
}

/** Relays one request and its response, each chunk as it comes. When either end goes away, so does the other. */
export function relay(request: IncomingMessage, response: ServerResponse, { upstream, tap, own }: Relaying): void {
  const outgoing = upstream.request(request);
  const channel = tap.open(openingOf(request));
  let closedBy: Side = 'client';
  let answered = false;
  forward(request, outgoing, (chunk) => channel.bytes('client', chunk));
  request.on('end', () => {
    outgoing.end();
    channel.sent();
  });

  outgoing.on('response', (answer) => {
    answered = true;
    answer.on('error', () => {
      closedBy = 'server';
      // What has arrived is sent first; the client then sees the response break off, as it did.
      response.socket?.destroySoon();
    });
    try {
      relayAnswer(request, answer, response, upstream, channel);
    } catch {
      // Node refuses to send some status lines that it accepts.
      response.destroy();
    }
  });
  outgoing.on('error', (error) => {
    if (answered || response.destroyed) return;
    const refusal = { status: 502, message: upstream.explain(error) };
    own.refuse(request, response, refusal);
    channel.head({ status: refusal.status });
    channel.bytes('server', Buffer.from(errorBody(refusal)));
  });
  response.on('close', () => {
    if (!response.writableEnded || !request.complete) outgoing.destroy();
    channel.close(response.writableEnded ? 'server' : closedBy);
  });
}

function relayAnswer(
  request: IncomingMessage,
  answer: IncomingMessage,
  response: ServerResponse,
  upstream: Upstream,
  channel: Channel,
): void {
  const { statusCode: status = 502, headers } = answer;
  const contentType = headers['content-type'];
  const contentEncoding = headers['content-encoding'];
  const mayBeLegacy =
    request.method === 'GET' &&
    !request.headers['mcp-session-id'] &&
    !contentEncoding &&
    /^text\/event-stream/i.test(contentType ?? '');
  const kept = endToEnd(answer.rawHeaders, headers.connection, (name, value) => {
    if (name === 'transfer-encoding' || (mayBeLegacy && name === 'content-length')) return undefined;
    return name === 'location' ? upstream.relocate(value) : value;
  });
  response.sendDate = false;
  response.writeHead(status, answer.statusMessage, kept);
  channel.head({ status, contentType, contentEncoding, sessionId: headers['mcp-session-id'] as string | undefined });

  const body = mayBeLegacy ? answer.pipe(new EndpointRewriter()) : answer;
  let begun = false;
  forward(body, response, (chunk) => {
    begun = true;
    channel.bytes('server', chunk);
  });
  body.on('end', () => response.end());
  // A stream may stay silent for long, and its head must not wait. If a body came with it, one write carries both.
  setImmediate(() => begun || response.writableEnded || response.flushHeaders());
}
