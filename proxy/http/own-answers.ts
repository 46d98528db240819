import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { FastifyInstance } from 'fastify';
import type { Refusal } from './guard.js';

export function errorBody({ message }: Refusal): string {
  return JSON.stringify({ jsonrpc: '2.0', id: null, error: { code: -32000, message } });
}

/**
 * The fastify app that gives every answer which is the proxy's own and not the upstream's. It is loaded with the first
 * of them, because loading it takes longer than the rest of the proxy's start.
 */
export class OwnAnswers {
  private app: Promise<FastifyInstance> | undefined;
  private readonly refusals = new WeakMap<IncomingMessage, Refusal>();

  constructor(private readonly server: Server) {}

  refuse(request: IncomingMessage, response: ServerResponse, refusal: Refusal): void {
    this.refusals.set(request, refusal);
    this.app ??= this.build();
    // Routed by a path of ours, since the client's need not be one that a router accepts.
    request.url = '/refusal';
    this.app.then((app) => app.routing(request, response)).catch(() => response.destroy());
  }

  private async build(): Promise<FastifyInstance> {
    const { fastify } = await import('fastify');
    const app = fastify({ serverFactory: () => this.server });
    // In the first hook, so that no body is parsed.
    app.addHook('onRequest', async (request, reply) => {
      const refusal = this.refusals.get(request.raw);
      if (refusal) return reply.code(refusal.status).type('application/json').send(errorBody(refusal));
    });
    await app.ready();
    return app;
  }
}
