import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, UserError } from '../../record/user-error.js';
import type { RecorderOptions } from '../tap/events.js';
import { Tap } from '../tap/tap.js';
import { Addresses } from './addresses.js';
import { type Allowed, guard } from './guard.js';
import { OwnAnswers } from './own-answers.js';
import { relay } from './relay.js';
import { MOST_HEADER_BYTES, Upstream } from './upstream.js';

/** Longer than the load balancers that may stand in front keep an idle connection. */
const KEEP_ALIVE_MS = 620_000;
/** At shutdown, how long answers that are on their way are waited for. */
const DRAIN_MS = 1000;

export interface ProxyOptions extends Omit<RecorderOptions, 'fallbackName'> {
  upstream: URL;
  host: string;
  port: number;
  allowed: Allowed;
  /** Where clients reach the proxy, when that is not where it listens. */
  publicUrl?: URL;
  /** The folder of composites to serve. */
  composites?: string;
}

export interface RunningProxy {
  /** Where it listens, without a path. */
  origin: string;
  /** What stands before the upstream's paths in the public URL. */
  prefix: string;
  /** Resolves when every call is written. */
  close(): Promise<void>;
}

export async function startProxy({
  upstream: url,
  host,
  port,
  allowed,
  publicUrl,
  composites,
  ...recording
}: ProxyOptions): Promise<RunningProxy> {
  const server = createServer({ requestTimeout: 0, keepAliveTimeout: KEEP_ALIVE_MS, maxHeaderSize: MOST_HEADER_BYTES });
  const upstream = await Upstream.at(url);
  const addresses = new Addresses(url, publicUrl);
  const surroundings = { url: url.href };
  const serve = composites === undefined ? undefined : await import('../serve/http/front.js');
  const serving = await serve?.Serving.load(composites as string, { ...recording, surroundings, address: url.href });
  const relaying = {
    upstream,
    addresses,
    tap: new Tap({ ...recording, fallbackName: url.host, surroundings, markName: serving?.markName }),
    own: new OwnAnswers(server),
  };
  const front = serve && serving && new serve.HttpFront(serving, relaying);
  const unforwardable = (request: IncomingMessage, response: ServerResponse): void =>
    relaying.own.refuse(request, response, { status: 400, message: 'chainfold cannot forward this path or header' });
  const check = guard({
    hosts: [...allowed.hosts, host, ...(publicUrl ? [publicUrl.host] : [])],
    origins: [...allowed.origins, ...(publicUrl ? [publicUrl.origin] : [])],
  });
  server.on('request', (request, response) => {
    const refusal = check(request);
    if (refusal) return relaying.own.refuse(request, response, refusal);
    try {
      if (front) front.handle(request, response).catch(() => response.destroyed || unforwardable(request, response));
      else relay(request, response, relaying);
    } catch {
      unforwardable(request, response);
    }
  });

  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const busy = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const cause = busy ? 'it is in use. Choose another with --port, or any free one with --port 0' : messageOf(error);
    throw new UserError(`cannot listen on ${host}, port ${port}: ${cause}`);
  }
  // Running out of file descriptors fails one connection, and must not end the others.
  server.on('error', () => undefined);

  return {
    origin: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    prefix: addresses.prefix,
    async close() {
      await new Promise((resolve) => {
        server.close(resolve);
        setTimeout(resolve, DRAIN_MS).unref();
      });
      await serving?.close();
      // The tap ends first, so that calls cut off here are unanswered and not taken for cancelled by the client.
      const written = relaying.tap.close();
      server.closeAllConnections();
      await written;
      upstream.close();
    },
  };
}
