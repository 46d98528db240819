// The relay's own requests to the upstream, made in a client's name.
import { randomUUID } from 'node:crypto';
import type { JsonObject } from '../../record/json.js';
import { rawMembers } from '../../record/json-spans.js';
import type { Surroundings } from '../../record/privacy/credentials.js';
import type { ToolDefinition } from '../../record/tool-list.js';
import { type Message, objectOf, rawAt } from '../protocol/message.js';
import type { Side } from '../tap/events.js';

/** No client ever sees an id that begins so, and so none can choose one. */
export const OWN_ID = `chainfold-${randomUUID()}-`;
const CAPABILITIES = 'io.modelcontextprotocol/clientCapabilities';
/** These tie a message to the client's own request. */
const NOT_INHERITED = ['progressToken', 'io.modelcontextprotocol/related-task'];
let count = 0;

export interface OwnRequest {
  id: string;
  method: string;
  text: string;
  params: string;
  /** Of a step. */
  call?: { tool: ToolDefinition; arguments: JsonObject };
}

/** An HTTP answer that is no success, kept whole so that the client can be given it. */
export interface Rejection {
  requestId: string;
  status: number;
  rawHeaders: string[];
  body: string;
  retryAfterMs?: number;
}

export type Reply = { message: Message } | { needsPerson: string } | { failure: string; rejection?: Rejection };

/** Takes the messages of one call to the recorder. */
export interface Recording {
  note(side: Side, text: string): void;
  close(): void;
}

export interface Caller {
  /** What idempotency keys are kept apart by. It outlasts the renewal of a token that names its subject. */
  name: string;
  /** The credentials exactly. A name can be claimed by anyone, so a stored result is shown only to these. */
  proof: string;
  request?: Surroundings;
}

/** The upstream as one client reaches it. */
export interface Link {
  caller: Caller;
  /** Never rejects. Once the signal fires, the request is cancelled upstream. */
  ask(request: OwnRequest, signal: AbortSignal): Promise<Reply>;
  record(): Recording;
}

export function newId(): string {
  return `${OWN_ID}${count++}`;
}

export function cancellation(requestId: string): JsonObject {
  return { jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId } };
}

export function isStateless({ value }: Message): boolean {
  return 'io.modelcontextprotocol/protocolVersion' in objectOf(objectOf(value.params)._meta);
}

function objectText(members: Iterable<[string, string]>): string {
  return `{${[...members].map(([name, text]) => `${JSON.stringify(name)}:${text}`)}}`;
}

/** The client's `_meta`, without its offer to take a task in place of a result: a step cannot wait for one. */
function inheritedMeta(origin: Message): [string, string][] {
  const meta = rawMembers(rawAt(origin, 'params', '_meta') ?? '');
  for (const name of NOT_INHERITED) meta.delete(name);
  const capabilities = objectOf(objectOf(objectOf(origin.value.params)._meta)[CAPABILITIES]);
  const { 'io.modelcontextprotocol/tasks': tasks, ...extensions } = objectOf(capabilities.extensions);
  if (tasks !== undefined) meta.set(CAPABILITIES, JSON.stringify({ ...capabilities, extensions }));
  return meta.size > 0 ? [['_meta', objectText(meta)]] : [];
}

/** A request with the context of `origin`. Each of `members` is JSON text. */
export function ownRequest(method: string, members: Record<string, string>, origin: Message): OwnRequest {
  const id = newId();
  const params = objectText([...Object.entries(members), ...inheritedMeta(origin)]);
  return { id, method, params, text: `{"jsonrpc":"2.0","id":"${id}","method":"${method}","params":${params}}` };
}
