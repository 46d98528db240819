import type { Recording } from '../../config/recording.js';
import type { Call } from '../../record/call.js';
import { cutJson } from '../framing/cutter.js';
import type { ObservedCall } from '../protocol/observed.js';
import type { KeyedHash } from './keyed-hash.js';

const LONGEST_MEDIA = 64 * 1024;
/** Enough for the header that gives an image's size, from which its tokens are counted. */
const KEPT_MEDIA = 16 * 1024;
const MEDIA = /("(?:data|blob)"\s*:\s*")([A-Za-z0-9+/=]+)"/g;

function withoutLongMedia(json: string): string {
  if (json.length <= LONGEST_MEDIA) return json;
  return json.replace(MEDIA, (whole, key: string, base64: string) =>
    base64.length > LONGEST_MEDIA ? `${key}${base64.slice(0, KEPT_MEDIA)}"` : whole,
  );
}

function fitted(json: string | undefined, limit: number): string | undefined {
  if (json === undefined) return undefined;
  const text = withoutLongMedia(json);
  return Buffer.byteLength(text) > limit ? cutJson(text, limit) : text;
}

/**
 * Decides what of a call is stored: every call passes through here, and nothing else reaches the store.
 * Without settings, because the config could not be read, no payload is kept.
 */
export function prepareCall(observed: ObservedCall, settings: Recording | undefined, hash: KeyedHash): Call {
  const { call, identity, removed } = observed;
  const stored: Call = { ...call };
  for (const field of ['caller', 'session', 'launcher'] as const) {
    stored[field] = identity[field] && hash(identity[field]);
  }
  const bytes = (): Call['bytes'] => ({
    arguments: Buffer.byteLength(call.arguments ?? '') + removed.arguments,
    result: Buffer.byteLength(call.result ?? call.error ?? '') + removed.result,
  });
  if (!settings) {
    return { ...stored, arguments: undefined, result: undefined, error: undefined, payloads: 'none', bytes: bytes() };
  }
  let cut = removed.arguments + removed.result > 0;
  for (const field of ['arguments', 'result', 'error'] as const) {
    stored[field] = fitted(call[field], settings.maxPayloadBytes);
    cut ||= stored[field] !== call[field];
  }
  return cut ? { ...stored, payloads: 'cut', bytes: bytes() } : stored;
}
