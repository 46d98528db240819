import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import type { CallToolResult, ToolAnnotations } from '@modelcontextprotocol/sdk/types.js';
import type { z } from 'zod';
import { ShopError } from './shop-error.js';
import type { ShopState } from './state.js';

export type ShopTool = (server: McpServer, shop: ShopState) => void;

export const READS: ToolAnnotations = { readOnlyHint: true, openWorldHint: false };
export const WRITES: ToolAnnotations = { readOnlyHint: false, destructiveHint: false, openWorldHint: false };

interface Definition<Input extends z.ZodObject> {
  name: string;
  description: string;
  input: Input;
  annotations: ToolAnnotations;
  run(shop: ShopState, input: z.output<Input>): object;
}

export function defineTool<Input extends z.ZodObject>(definition: Definition<Input>): ShopTool {
  const { name, description, annotations } = definition;
  const inputSchema: z.ZodObject = definition.input;
  return (server, shop) => {
    server.registerTool(name, { description, inputSchema, annotations }, (input): CallToolResult => {
      try {
        const text = JSON.stringify(definition.run(shop, input as z.output<Input>));
        // Parsed back, so that the result is a snapshot and not the shop's live record.
        return { content: [{ type: 'text', text }], structuredContent: JSON.parse(text) };
      } catch (error) {
        if (!(error instanceof ShopError)) throw error;
        return { content: [{ type: 'text', text: JSON.stringify({ error }) }], isError: true };
      }
    });
  };
}
