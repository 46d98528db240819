import { createHash, randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { toNodeHandler } from '@modelcontextprotocol/node';
import { createMcpHandler, McpServer } from '@modelcontextprotocol/server';
import { serve } from './harness.js';

export interface Setup {
  /** How a client finds the resource metadata. With `none` there is none, as in 2025-03-26. */
  discovery?: 'challenge' | 'elsewhere' | 'path' | 'root' | 'none';
  /** The MCP server is its own authorization server. */
  own?: boolean;
  /** Redirects carry `iss` (RFC 9207). */
  iss?: boolean;
  gzip?: boolean;
}

const WELL_KNOWN = '/.well-known/oauth-protected-resource';
const METADATA_PATHS = {
  challenge: `${WELL_KNOWN}/mcp`,
  elsewhere: '/about.json',
  path: `${WELL_KNOWN}/mcp`,
  root: WELL_KNOWN,
  none: undefined,
};

/** An MCP server that checks its tokens' audience, and an authorization server that checks PKCE and client secrets. */
export async function protectedServer({
  discovery = 'challenge',
  own = discovery === 'none',
  iss = true,
  gzip,
}: Setup = {}) {
  const secrets: string[] = [];
  const grants: string[] = [];
  const codes = new Map<string, URLSearchParams>();
  const refreshTokens = new Set<string>();
  /** Each token's audience; null where the client asked for none. */
  const tokens = new Map<string, string | null>();
  // Of no shape that masking would know.
  const secret = () => secrets[secrets.push(randomUUID()) - 1] as string;
  const clientSecret = secret();

  function json(response: ServerResponse, body: object, status = 200) {
    const bytes = gzip ? gzipSync(JSON.stringify(body)) : Buffer.from(JSON.stringify(body));
    const headers = { 'content-type': 'application/json', 'content-length': bytes.length };
    response.writeHead(status, { ...headers, ...(gzip && { 'content-encoding': 'gzip' }) }).end(bytes);
  }

  function issue(form: URLSearchParams, response: ServerResponse) {
    const asked = codes.get(form.get('code') ?? '');
    const proof = createHash('sha256')
      .update(form.get('code_verifier') ?? '')
      .digest('base64url');
    if (asked?.get('code_challenge') !== proof && !refreshTokens.delete(form.get('refresh_token') ?? '')) {
      return json(response, { error: 'invalid_grant' }, 400);
    }
    const [access_token, refresh_token] = [secret(), secret()];
    grants.push(form.get('grant_type') ?? '');
    tokens.set(access_token, form.get('resource'));
    refreshTokens.add(refresh_token);
    json(response, { access_token, refresh_token, token_type: 'Bearer' });
  }

  async function authorization(request: IncomingMessage, response: ServerResponse) {
    const { pathname, searchParams: query } = new URL(request.url ?? '', issuer);
    const body = await text(request);
    if (pathname === '/.well-known/oauth-authorization-server') {
      json(response, {
        issuer,
        authorization_endpoint: `${issuer}/authorize`,
        token_endpoint: `${issuer}/token`,
        registration_endpoint: `${issuer}/register`,
        response_types_supported: ['code'],
        code_challenge_methods_supported: ['S256'],
        authorization_response_iss_parameter_supported: iss,
      });
    } else if (pathname === '/register') {
      json(response, { ...JSON.parse(body), client_id: 'client', client_secret: clientSecret }, 201);
    } else if (pathname === '/authorize') {
      const code = secret();
      codes.set(code, query);
      const answer = new URLSearchParams({ code, ...(iss && { iss: issuer }) });
      response.writeHead(302, { location: `${query.get('redirect_uri')}?${answer}` }).end();
    } else if (pathname !== '/token') response.writeHead(404).end();
    else if (`${body} ${atob(request.headers.authorization?.slice(6) ?? '')}`.includes(clientSecret)) {
      issue(new URLSearchParams(body), response);
    } else json(response, { error: 'invalid_client' }, 401);
  }

  const mcp = toNodeHandler(
    createMcpHandler(() => {
      const server = new McpServer({ name: 'guarded', version: '1' });
      server.registerTool('greet', {}, () => ({ content: [{ type: 'text', text: 'hello' }] }));
      return server;
    }),
  );
  const origin: string = await serve((request, response) => {
    if (request.url === METADATA_PATHS[discovery]) {
      return json(response, { resource: discovery === 'root' ? origin : url, authorization_servers: [issuer] });
    }
    if (request.url !== '/mcp') return own ? authorization(request, response) : response.writeHead(404).end();
    const audience = tokens.get(request.headers.authorization?.slice(7) ?? '');
    if (audience === null || audiences.includes(audience ?? '')) return mcp(request, response);
    const named = ['challenge', 'elsewhere'].includes(discovery)
      ? `, resource_metadata="${origin}${METADATA_PATHS[discovery]}"`
      : '';
    response.setHeader('WWW-Authenticate', `Bearer error="invalid_token"${named}`);
    return json(response, { error: 'invalid_token' }, 401);
  });
  const url = `${origin}/mcp`;
  const audiences = [url, origin];
  const issuer: string = own ? origin : await serve(authorization);
  return { url, audiences, tokens, grants, secrets };
}
