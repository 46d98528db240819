import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { isLoopback } from '../record/loopback.js';

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};
const COOKIE = 'chainfold_token';

/**
 * Guards every route. Without a token only loopback names are served, which stops a site that points its own name at
 * this machine. With one, any name is, since the token then keeps that site out.
 */
export function guardAccess(app: FastifyInstance, token: string | undefined): void {
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS);
    const { host = '', origin } = request.headers;
    const own = URL.parse(`http://${host}`);
    if (!own || (!token && !isLoopback(own.hostname))) {
      return reply.code(403).send({ error: 'Without a token, the dashboard answers only at a loopback address.' });
    }
    if (origin !== undefined && URL.parse(origin)?.host !== own.host) {
      return reply.code(403).send({ error: 'Requests from other sites are refused.' });
    }
    if (token) return demandToken(request, reply, token);
  });
}

function demandToken(request: FastifyRequest, reply: FastifyReply, token: string): FastifyReply | undefined {
  const url = URL.parse(request.url, 'http://localhost');
  if (url && request.method === 'GET' && matches(url.searchParams.get('token'), token)) {
    // The token moves to a cookie, so that it is not in an address that someone copies from the browser.
    url.searchParams.delete('token');
    return reply
      .header('set-cookie', `${COOKIE}=${encodeURIComponent(token)}; Path=/; HttpOnly; SameSite=Lax`)
      .redirect(`${url.pathname.replace(/^\/+/, '/')}${url.search}`);
  }
  const bearer = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1];
  const cookie = new RegExp(`(?:^|; *)${COOKIE}=([^;]*)`).exec(request.headers.cookie ?? '')?.[1];
  if (matches(bearer, token) || matches(cookie, encodeURIComponent(token))) return undefined;
  return reply
    .code(401)
    .header('www-authenticate', 'Bearer')
    .send({ error: 'A token is required. Open the address that chainfold printed, or add ?token=... to this one.' });
}

function matches(given: string | null | undefined, expected: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return typeof given === 'string' && timingSafeEqual(digest(given), digest(expected));
}
