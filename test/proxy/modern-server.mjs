// A 2026-07-28 server whose one tool asks for confirmation. On stdio, or with `http` on a port that it prints.
import { createServer } from 'node:http';
import { toNodeHandler } from '@modelcontextprotocol/node';
import { createMcpHandler, inputRequired, McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { z } from 'zod';

function build() {
  const server = new McpServer({ name: 'modern-shop', version: '1' });
  server.registerTool('refund', { inputSchema: z.object({ order: z.string() }) }, ({ order }, context) => {
    if (context.mcpReq.inputResponses?.confirm) return { content: [{ type: 'text', text: `refunded ${order}` }] };
    const requestedSchema = { type: 'object', properties: { sure: { type: 'boolean' } } };
    return inputRequired({ inputRequests: { confirm: inputRequired.elicit({ message: 'Sure?', requestedSchema }) } });
  });
  return server;
}

if (process.argv[2] === 'http') {
  const server = createServer(toNodeHandler(createMcpHandler(build))).listen(0, '127.0.0.1', () => {
    console.log(`http://127.0.0.1:${server.address().port}/mcp`);
  });
} else serveStdio(build);
