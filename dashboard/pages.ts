import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';

/** Serves the built pages. The browser does the routing, so every address outside the API gets the one HTML file. */
export function servePages(app: FastifyInstance): void {
  app.register(fastifyStatic, { root: fileURLToPath(new URL('./web/', import.meta.url)) });
  app.setNotFoundHandler((request, reply) => {
    const isPage = ['GET', 'HEAD'].includes(request.method) && !/^\/(api|assets)(\/|\?|$)/.test(request.url);
    return isPage ? reply.sendFile('index.html') : reply.code(404).send({ error: 'There is no such route.' });
  });
}
