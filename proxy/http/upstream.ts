import http, { type ClientRequest, type IncomingMessage } from 'node:http';
import { unescape as decode } from 'node:querystring';
import { endToEnd } from './headers.js';

const CONNECT_MS = 10_000;
/** Idle connections are given up before the five seconds after which common servers close them. */
const IDLE_MS = 4000;
export const MOST_HEADER_BYTES = 256 * 1024;
const BODY_EXPECTED = new Set(['POST', 'PUT', 'PATCH']);

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'it closed the connection',
  ENOTFOUND: 'no such host',
  EAI_AGAIN: 'its name could not be looked up',
  ETIMEDOUT: 'the connection timed out',
};

/** The one server that the proxy talks to. Nothing in a request can choose another. */
export class Upstream {
  private readonly agent: http.Agent;
  private readonly hostname: string;
  private readonly basicAuth: string | undefined;

  private constructor(
    private readonly url: URL,
    private readonly transport: Pick<typeof http, 'Agent' | 'request'>,
  ) {
    this.agent = new transport.Agent({ keepAlive: true, timeout: IDLE_MS, noDelay: true });
    this.hostname = url.hostname.replace(/^\[|\]$/g, '');
    const userinfo = decode(`${url.username}:${url.password}`);
    this.basicAuth = userinfo === ':' ? undefined : `Basic ${Buffer.from(userinfo).toString('base64')}`;
  }

  static async at(url: URL): Promise<Upstream> {
    return new Upstream(url, url.protocol === 'https:' ? (await import('node:https')).default : http);
  }

  /** Begins the same request to the upstream. Only connecting has a time limit. */
  request(
    from: Pick<IncomingMessage, 'method' | 'headers' | 'rawHeaders'>,
    path: string,
    change: (name: string, value: string) => string,
  ): ClientRequest {
    const kept = endToEnd(from.rawHeaders, from.headers.connection, (name, value) =>
      name === 'host' ? undefined : change(name, value),
    );
    const headers = ['Host', this.url.host, ...kept];
    if (this.basicAuth && !from.headers.authorization) headers.push('Authorization', this.basicAuth);
    // Node would make an empty chunked body of none, which some servers refuse.
    const framed = from.headers['content-length'] ?? from.headers['transfer-encoding'];
    if (!framed && BODY_EXPECTED.has(from.method ?? '')) headers.push('Content-Length', '0');
    const request = this.transport.request({
      agent: this.agent,
      host: this.hostname,
      port: this.url.port,
      method: from.method,
      path: this.pathFor(path),
      headers,
      maxHeaderSize: MOST_HEADER_BYTES,
    });
    if (request.reusedSocket) return request;
    return request.once('socket', (socket) => {
      if (!socket.connecting) return;
      const timer = setTimeout(() => request.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })), CONNECT_MS);
      for (const event of ['connect', 'close']) socket.once(event, () => clearTimeout(timer));
    });
  }

  /** Names the origin only: the rest of the URL may hold a key. */
  explain(error: NodeJS.ErrnoException): string {
    return `chainfold cannot reach ${this.url.origin}: ${CAUSES[error.code ?? ''] ?? error.message}`;
  }

  close(): void {
    this.agent.destroy();
  }

  /** A query in the upstream's URL is added at that URL's path, unless the client sends its own. */
  private pathFor(path: string): string {
    return path === this.url.pathname ? path + this.url.search : path;
  }
}
