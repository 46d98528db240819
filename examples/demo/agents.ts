import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';

interface Habits {
  name: string;
  /** The key in `_meta` under which it names the conversation. Each is one that a real client uses. */
  conversationKey: string;
  /** How often it makes independent calls in one turn. */
  parallel: number;
  /** Its share of conversations. */
  share: number;
}

export interface Agent extends Habits {
  client: Client;
}

const HABITS: Habits[] = [
  { name: 'support-chat', conversationKey: 'com.anthropic/session', parallel: 0.8, share: 0.4 },
  { name: 'shopping-assistant', conversationKey: 'openai/session', parallel: 0, share: 0.35 },
  { name: 'back-office', conversationKey: 'gen_ai.conversation.id', parallel: 0.4, share: 0.25 },
];

export function createAgents(): Agent[] {
  return HABITS.map((habits) => ({ ...habits, client: new Client({ name: habits.name, version: '1.0.0' }) }));
}

/** One session for all of an agent's conversations, as with a hosted client. */
export async function connect(agent: Agent, url: string): Promise<void> {
  // The shop ignores the credential. The proxy tells callers apart by it.
  const requestInit = { headers: { authorization: `Bearer simulated-${agent.name}` } };
  await agent.client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));
  await agent.client.listTools();
}
