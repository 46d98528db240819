// The ways in which an answer of the upstream's is read, or changed, on its way to the client.
import { PassThrough, Readable } from 'node:stream';
import type { Sift } from '../../http/answer.js';
import { readWhole } from '../../http/read-whole.js';
import { type Connection, LONGEST_ANSWER } from '../connection.js';
import { serverStream } from '../server-stream.js';
import type { Splicer } from '../splicer.js';
import { decoded, events, isEventStream, textOf } from './bodies.js';

interface StreamListeners {
  read?(text: string, stream: Splicer): void;
}

/** Takes the relay's own messages out of an event stream, and adds composites to a list in it. */
export function siftEvents(connection: Connection, listeners: StreamListeners = {}): Sift {
  return async (body, { status, contentType, contentEncoding }) => {
    const plain = status === 200 && isEventStream(contentType) && decoded(body, contentEncoding);
    if (!plain) return { body: body.pipe(new PassThrough()), changed: false };
    const stream: Splicer = serverStream(connection, events(), { read: (text) => listeners.read?.(text, stream) });
    plain.on('error', (error) => body.destroy(error));
    return { body: plain.pipe(stream), changed: true };
  };
}

/** Adds composites to the answer to `tools/list`. A JSON answer that gains none keeps its encoding. */
export function siftList(connection: Connection): Sift {
  return async (body, head) => {
    if (head.status !== 200 || isEventStream(head.contentType)) return siftEvents(connection)(body, head);
    const copy = decoded(body, undefined) as Readable;
    const bytes = await readWhole(copy, LONGEST_ANSWER);
    if (!bytes) return { body: copy.pipe(new PassThrough()), changed: false };
    const fate = connection.fromServer(await textOf(bytes, head.contentEncoding, LONGEST_ANSWER), true);
    const amended = typeof fate === 'string' ? undefined : 'text' in fate ? fate.text : await fate.later;
    return {
      body: Readable.from([amended === undefined ? bytes : Buffer.from(amended)]),
      changed: amended !== undefined,
    };
  };
}

/** Only reads a copy, as of the handshake that names the server. */
export function siftCopy(connection: Connection): Sift {
  return async (body, { contentType, contentEncoding }) => {
    const copy = decoded(body, contentEncoding)?.on('error', () => undefined);
    if (isEventStream(contentType)) copy?.pipe(serverStream(connection, events())).resume();
    else if (copy) {
      readWhole(copy, LONGEST_ANSWER).then(
        (bytes) => (bytes ? connection.fromServer(bytes.toString(), false) : copy.resume()),
        () => undefined,
      );
    }
    return { body: body.pipe(new PassThrough()), changed: false };
  };
}
