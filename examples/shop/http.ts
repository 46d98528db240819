import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { createShopServer } from './server.js';
import type { ShopState } from './state.js';

export interface ListeningShop {
  url: string;
  close(): Promise<void>;
}

/** Serves the shop over Streamable HTTP on loopback. Port 0 is any free one. */
export async function serveShop(shop: ShopState, port: number): Promise<ListeningShop> {
  const sessions = new Map<string, StreamableHTTPServerTransport>();

  async function openSession(): Promise<StreamableHTTPServerTransport> {
    const transport: StreamableHTTPServerTransport = new StreamableHTTPServerTransport({
      sessionIdGenerator: randomUUID,
      enableJsonResponse: true,
      onsessioninitialized: (id) => void sessions.set(id, transport),
      onsessionclosed: (id) => void sessions.delete(id),
    });
    await createShopServer(shop).connect(transport);
    return transport;
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    // Only browsers send an Origin, and no web page has business here.
    if (request.headers.origin !== undefined) return void response.writeHead(403).end();
    if (request.url !== '/mcp') return void response.writeHead(404).end();
    const id = request.headers['mcp-session-id'];
    const transport = id === undefined ? await openSession() : sessions.get(String(id));
    if (!transport) return void response.writeHead(404).end();
    await transport.handleRequest(request, response);
  }

  const server = createServer((request, response) => handle(request, response).catch(() => response.destroy()));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/mcp`,
    async close() {
      await Promise.all([...sessions.values()].map((transport) => transport.close()));
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
