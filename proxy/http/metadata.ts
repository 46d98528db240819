import type { Readable } from 'node:stream';
import { findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import { decoderFor } from '../framing/decompressor.js';
import { readWhole } from './read-whole.js';

const MOST_BYTES = 1024 * 1024;

/** All of a short stream. Of a longer one nothing is taken: it is left paused, with what was read put back. */
export function readShort(stream: Readable): Promise<Buffer | undefined> {
  return readWhole(stream, MOST_BYTES);
}

async function decoded(bytes: Buffer, encoding: string | undefined): Promise<Buffer | undefined> {
  const decoder = decoderFor(encoding);
  if (!decoder) return bytes;
  return readShort(decoder.end(bytes))
    .catch(() => undefined)
    .finally(() => decoder.destroy());
}

function treeOf(text: string): Node | undefined {
  try {
    return parseTree(text);
  } catch {
    // Nested too deeply.
    return undefined;
  }
}

/** A JSON document, uncompressed, with one string member changed and no other byte. Undefined if nothing changes. */
export async function withMember(
  bytes: Buffer,
  encoding: string | undefined,
  member: string,
  change: (value: string) => string,
): Promise<Buffer | undefined> {
  const text = (await decoded(bytes, encoding))?.toString() ?? '';
  const root = treeOf(text);
  const node = root && findNodeAtLocation(root, [member]);
  if (node?.type !== 'string') return undefined;
  const value = change(node.value);
  if (value === node.value) return undefined;
  return Buffer.from(text.slice(0, node.offset) + JSON.stringify(value) + text.slice(node.offset + node.length));
}
