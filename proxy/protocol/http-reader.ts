import { STATUS_CODES } from 'node:http';
import type { JsonText } from '../framing/cutter.js';
import { Decompressor } from '../framing/decompressor.js';
import { BodyFramer, type Framer } from '../framing/framer.js';
import { SseFramer } from '../framing/sse.js';
import type { HttpOpening, ResponseHead, Side } from '../tap/events.js';
import type { ChannelReader } from './channel-reader.js';
import type { HttpPeers } from './http-peers.js';
import { messagesOf, objectOf, rawAt } from './message.js';
import type { Line } from './observed.js';
import type { Tracker } from './tracker.js';

/** From this revision on, closing the response is how a client cancels, and streams are not resumed. */
const FIRST_STATELESS = '2026-07-28';
const RESUMPTION_MS = 600_000;
/** An older client may close the response just before it sends its cancellation. */
const CANCELLATION_MS = 2000;

/** One HTTP request with its response, in Streamable HTTP or the legacy HTTP+SSE. */
export class HttpReader implements ChannelReader {
  private readonly line: Line;
  private readonly framers: { client: Framer; server?: Framer };
  private readonly decompressors: Partial<Record<Side, Decompressor>> = {};
  private readonly at = { client: 0, server: 0 };
  private status = 0;
  /** The JSON-RPC error in a failed response, which often has no id. */
  private error: string | undefined;
  private events = 0;
  private legacyStream = false;
  private missedResponse = false;

  constructor(
    private readonly tracker: Tracker,
    private readonly peers: HttpPeers,
    private readonly opening: HttpOpening,
    private readonly limit: number,
  ) {
    const { headers, method, url } = opening;
    this.line = { peer: peers.of(opening), headers, request: { named: headers, url }, answersOthers: method === 'GET' };
    this.framers = {
      client: new BodyFramer(limit, (json) => {
        for (const message of messagesOf(json)) tracker.fromClient(this.line, message, this.at.client);
      }),
    };
    this.decompress('client', headers['content-encoding']);
  }

  sent(): void {
    this.framers.client.end();
  }

  head({ status, contentType = '', contentEncoding, sessionId }: ResponseHead): void {
    this.status = status;
    if (sessionId && !this.opening.headers['mcp-session-id']) {
      this.line.peer = this.peers.beginSession(this.line.peer, sessionId);
    }
    const Framing = /^text\/event-stream/i.test(contentType) ? SseFramer : BodyFramer;
    this.framers.server = new Framing(this.limit, (json) => this.received(json));
    this.decompress('server', contentEncoding);
  }

  bytes(side: Side, bytes: Buffer, at: number): Promise<void> | undefined {
    this.at[side] = at;
    const decompressor = this.decompressors[side];
    if (decompressor) {
      return decompressor.push(bytes).then((readable) => {
        if (!readable) this.gap(side);
      });
    }
    this.framers[side]?.push(bytes);
    return undefined;
  }

  gap(side: Side): void {
    this.framers[side]?.end();
    if (side === 'client') return;
    this.missedResponse = true;
    this.tracker.gap(this.line);
  }

  close(by: Side, at: number): void {
    const { tracker, line, status, framers } = this;
    framers.client.end();
    framers.server?.end();
    for (const decompressor of Object.values(this.decompressors)) decompressor.close();
    const stateless = (line.headers?.['mcp-protocol-version'] ?? '') >= FIRST_STATELESS;
    const resumable = framers.server instanceof SseFramer && framers.server.resumable;
    const endsSession = this.legacyStream || (this.opening.method === 'DELETE' && status >= 200 && status < 300);
    if (endsSession && line.peer.identity.session) tracker.end(at, line.peer);
    else if (status >= 400) tracker.endLine(line, { status: 'protocol_error', error: this.failure() }, at);
    // The client repeats a redirected request, and that one is the call.
    else if (status >= 300) tracker.endLine(line, undefined, at);
    else if (stateless || this.missedResponse) {
      tracker.endLine(line, { status: by === 'client' ? 'cancelled' : 'unanswered' }, at);
    } else if (status === 202) tracker.awaitElsewhere(line, Number.POSITIVE_INFINITY);
    else tracker.awaitElsewhere(line, at + (resumable ? RESUMPTION_MS : CANCELLATION_MS));
  }

  private decompress(side: Side, encoding: string | undefined): void {
    if (!encoding || encoding.toLowerCase() === 'identity') return;
    this.decompressors[side] = new Decompressor(encoding, (bytes) => this.framers[side]?.push(bytes));
  }

  private received(json: JsonText): void {
    const messages = messagesOf(json);
    if (this.events++ === 0 && messages.length === 0) this.readEndpoint(json.text.trim());
    for (const message of messages) {
      if (this.status >= 400 && objectOf(message.value.error).message) this.error = rawAt(message, 'error');
      this.tracker.fromServer(this.line, message, this.at.server);
    }
  }

  /** A legacy stream's first event is the only one that holds a URL in place of a message. */
  private readEndpoint(text: string): void {
    const { method, url, headers } = this.opening;
    if (!text || method !== 'GET' || headers['mcp-session-id'] || !(this.framers.server instanceof SseFramer)) return;
    const endpoint = URL.parse(text, `http://proxy${url}`);
    if (!endpoint) return;
    this.legacyStream = true;
    this.line.peer = this.peers.beginLegacySession(this.line.peer, endpoint.pathname + endpoint.search);
  }

  /** Any other body is left out: an error page may echo the request's headers. */
  private failure(): string {
    const message = `HTTP ${this.status} ${STATUS_CODES[this.status] ?? ''}`.trim();
    return this.error ?? JSON.stringify({ code: -32000, message });
  }
}
