import { spawn } from 'node:child_process';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { InMemoryTaskStore } from '@modelcontextprotocol/sdk/experimental/tasks/stores/in-memory.js';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { expect, onTestFinished, test } from 'vitest';
import { callOf, fileAt, recorded, send, serve, startProxy, until, watched } from './harness.js';

const ACCEPT = { accept: 'application/json, text/event-stream', 'content-type': 'application/json' };

async function beforeFixture() {
  const server = watched(spawn(process.execPath, [fileAt('../conformance/fixture/server.js')]));
  await server.lines(1);
  return startProxy(server.stdout().trim());
}

async function connected(url: string) {
  const transport = new StreamableHTTPClientTransport(new URL(url));
  const client = new Client({ name: 'tester', version: '1' });
  await client.connect(transport);
  onTestFinished(() => client.close());
  return { client, transport };
}

test('in one session: a resumed call, a batch, and DELETE with a call in flight', async () => {
  const proxy = await beforeFixture();
  const { client, transport } = await connected(proxy.url);
  expect(await client.callTool({ name: 'test_reconnection' })).toMatchObject({ content: [{ text: 'Resumed.' }] });
  const batch = `[${callOf('a', 'test_tool_with_progress')},${callOf('b', 'test_error_handling')}]`;
  const headers = { ...ACCEPT, 'mcp-session-id': transport.sessionId, 'mcp-protocol-version': '2025-03-26' };
  await send(proxy.url, batch, { headers });
  await new Promise((onresumptiontoken) => {
    client
      .callTool({ name: 'slow_compute', arguments: { seconds: 600 } }, undefined, { onresumptiontoken })
      .catch(() => {});
  });
  await transport.terminateSession();

  const { calls } = await until(async () => {
    const found = await recorded(proxy.db);
    return found.calls.length === 4 && found;
  });
  expect(Object.fromEntries(calls.map(({ tool, status }) => [tool, status]))).toEqual({
    test_reconnection: 'ok',
    test_tool_with_progress: 'ok',
    test_error_handling: 'tool_error',
    slow_compute: 'unanswered',
  });
});

test('a 2025-11-25 task with its polling is one call', async () => {
  const taskStore = new InMemoryTaskStore();
  onTestFinished(() => taskStore.cleanup());
  const capabilities = { tasks: { requests: { tools: { call: {} } } } };
  const server = new McpServer({ name: 'jobs', version: '1' }, { capabilities, taskStore });
  server.experimental.tasks.registerToolTask(
    'job',
    {},
    {
      createTask: async (extra) => ({ task: await extra.taskStore.createTask({ pollInterval: 10 }) }),
      getTask: (extra) => extra.taskStore.getTask(extra.taskId),
      getTaskResult: (extra) => extra.taskStore.getTaskResult(extra.taskId) as Promise<CallToolResult>,
    },
  );
  const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: () => 's' });
  await server.connect(transport);
  const proxy = await startProxy(await serve((request, response) => transport.handleRequest(request, response)));
  const { client } = await connected(proxy.url);
  const result = { content: [{ type: 'text', text: 'finished' }] };
  let polls = 0;
  for await (const step of client.experimental.tasks.callToolStream({ name: 'job' }, undefined, { task: {} })) {
    if (step.type === 'taskStatus' && ++polls === 2)
      await taskStore.storeTaskResult(step.task.taskId, 'completed', result);
  }
  expect((await proxy.stop()).calls).toMatchObject([
    { tool: 'job', status: 'ok', result: expect.stringContaining('finished') },
  ]);
});

test('a 2026-07-28 task is one call, whether it asks, fails, is cancelled or follows input_required', async () => {
  const proxy = await beforeFixture();
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': '2026-07-28',
    'io.modelcontextprotocol/clientCapabilities': {
      elicitation: {},
      extensions: { 'io.modelcontextprotocol/tasks': {} },
    },
  };
  async function ask(method: string, params: Record<string, unknown>) {
    const headers = {
      ...ACCEPT,
      'mcp-protocol-version': '2026-07-28',
      'mcp-method': method,
      'mcp-name': params.name ?? params.taskId,
    };
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params: { ...params, _meta } });
    return JSON.parse((await send(proxy.url, body, { headers })).text).result;
  }
  const reaches = (status: string, { taskId }: { taskId: string }) =>
    until(async () => (await ask('tasks/get', { taskId })).status === status);

  const asking = await ask('tools/call', { name: 'confirm_delete' });
  await reaches('input_required', asking);
  await reaches('input_required', asking);
  await ask('tasks/update', { taskId: asking.taskId, inputResponses: { confirm: { action: 'decline' } } });
  await reaches('completed', asking);
  await reaches('completed', await ask('tools/call', { name: 'failing_job' }));
  await reaches('failed', await ask('tools/call', { name: 'protocol_error_job' }));
  const slow = await ask('tools/call', { name: 'slow_compute', arguments: { seconds: 600 } });
  await ask('tasks/cancel', { taskId: slow.taskId });
  const name = 'test_tool_with_task';
  const { requestState } = await ask('tools/call', { name });
  const inputResponses = { user_name: { action: 'accept', content: { name: 'customer17' } } };
  await reaches('completed', await ask('tools/call', { name, requestState, inputResponses }));

  expect((await proxy.stop()).calls).toMatchObject([
    { tool: 'confirm_delete', status: 'ok', elicitations: 1 },
    { tool: 'failing_job', status: 'tool_error' },
    { tool: 'protocol_error_job', status: 'protocol_error', error: expect.stringContaining('It broke') },
    { tool: 'slow_compute', status: 'cancelled' },
    { tool: name, status: 'ok', elicitations: 1, result: expect.stringContaining('Hello') },
  ]);
});
