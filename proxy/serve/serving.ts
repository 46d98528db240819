import { randomBytes, randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { type Composite, IDEMPOTENCY_KEY, INTENT_VERSION, inputProperties } from '../../composite/composite.js';
import { toToolResult } from '../../composite/run/outcome.js';
import { runComposite } from '../../composite/run/run.js';
import type { Locations } from '../../config/locations.js';
import { isObject, type JsonObject } from '../../record/json.js';
import type { Surroundings } from '../../record/privacy/credentials.js';
import { parseKeepingDigits } from '../../record/result/literal.js';
import { messageOf } from '../../record/user-error.js';
import { type Message, objectOf, rawAt } from '../protocol/message.js';
import type { Tools } from './breakage.js';
import { Catalog } from './catalog.js';
import { writes } from './definition.js';
import { Keys } from './keys/keys.js';
import { isStateless, type Link, type Rejection } from './link.js';
import { listTools, noteServer, toolsIn } from './listing.js';
import { LiveHost } from './live-host.js';
import { RecordedCall } from './recorded-call.js';
import { refusal } from './refusal.js';

export interface ServingOptions extends Locations {
  name?: string;
  /** The upstream's URL or command line, which tells its idempotency keys from another's where it has no name. */
  address: string;
  surroundings: Surroundings;
}

/** How a call of a composite's name ends. With `upstream`, the name is the upstream's own and the call is for it. */
export type Ending = { response: string } | { rejection: Rejection } | 'upstream' | 'cancelled';

function internal(error: unknown): JsonObject {
  return refusal('internal', messageOf(error), 'Some steps may have run: check before you repeat them.');
}

function resultText(origin: Message, result: JsonObject): string {
  return JSON.stringify(isStateless(origin) ? { resultType: 'complete', ...result } : result);
}

function responseTo(origin: Message, result: string): string {
  return `{"jsonrpc":"2.0","id":${rawAt(origin, 'id')},"result":${result}}`;
}

/** Answers the calls of composites, on any transport. */
export class Serving {
  /** The member by which the recorder knows the relay's own messages. Random, so that no client's can pass for one. */
  readonly markName = randomUUID();
  private readonly keys: Keys;
  private readonly running = new Map<AbortController, Promise<Ending>>();

  private constructor(
    readonly catalog: Catalog,
    options: ServingOptions,
  ) {
    this.keys = new Keys(options);
  }

  /** Undefined when there is nothing to serve. */
  static async load(folder: string, options: ServingOptions): Promise<Serving | undefined> {
    const catalog = await Catalog.load(folder, options.name);
    return catalog.empty ? undefined : new Serving(catalog, options);
  }

  get busy(): boolean {
    return this.running.size > 0;
  }

  call(origin: Message, link: Link, cancel: AbortController): Promise<Ending> {
    setMaxListeners(0, cancel.signal);
    const ending = this.serve(origin, link, cancel.signal)
      .catch((error) => ({ response: responseTo(origin, resultText(origin, internal(error))) }))
      .finally(() => this.running.delete(cancel));
    this.running.set(cancel, ending);
    return ending;
  }

  /** Cancels the calls under way, and resolves once their idempotency keys say how far they got. */
  async close(): Promise<void> {
    for (const cancel of this.running.keys()) cancel.abort();
    await Promise.all(this.running.values());
  }

  private async serve(origin: Message, link: Link, signal: AbortSignal): Promise<Ending> {
    const { catalog, markName } = this;
    const name = objectOf(origin.value.params).name as string;
    const listing = await listTools(link, origin, signal);
    if (signal.aborted) return 'cancelled';
    if ('failure' in listing) {
      if (catalog.wasTaken(name)) return 'upstream';
      if (listing.rejection) return { rejection: listing.rejection };
    }
    const pages = 'pages' in listing ? listing.pages : [];
    for (const page of pages) noteServer(catalog, page);
    const tools = toolsIn(pages);
    const given = parseKeepingDigits(rawAt(origin, 'params', 'arguments') ?? '{}') ?? {};
    const selected =
      'failure' in listing
        ? { type: 'unavailable', refusal: `The server's tools could not be listed: ${listing.failure}.` }
        : catalog.select(name, objectOf(given)[INTENT_VERSION], tools);
    if (tools.has(name)) return 'upstream';

    const id = randomBytes(12).toString('base64url');
    const composite = 'composite' in selected ? selected.composite : undefined;
    const mark = composite ? { id, composite: { version: composite.version, candidate: composite.candidate } } : {};
    const recorded = new RecordedCall(link, markName, rawAt(origin, 'params') as string, mark);
    let result: JsonObject;
    if ('refusal' in selected) result = refusal(selected.type, selected.refusal, 'Nothing was done.');
    else if (!isObject(given))
      result = refusal('invalid_input', 'The arguments must be an object.', 'Nothing was done.');
    else {
      const host = new LiveHost({ composite: selected.composite, tools, link, origin, signal, markName, id });
      result = await this.run(selected.composite, given, tools, host, link).catch(internal);
      if (host.signIn && !signal.aborted) {
        recorded.failed(`HTTP ${host.signIn.status}`);
        return { rejection: host.signIn };
      }
    }
    if (signal.aborted) {
      recorded.cancelled();
      return 'cancelled';
    }
    const text = resultText(origin, result);
    recorded.answered('result', text);
    return { response: responseTo(origin, text) };
  }

  private async run(
    composite: Composite,
    given: JsonObject,
    tools: Tools,
    host: LiveHost,
    link: Link,
  ): Promise<JsonObject> {
    const { [INTENT_VERSION]: _, [IDEMPOTENCY_KEY]: key, ...input } = given;
    // A file may name the key among its inputs, to hand it on to a tool that takes one.
    if (key != null && IDEMPOTENCY_KEY in inputProperties(composite)) input[IDEMPOTENCY_KEY] = key;
    const run = async (): Promise<JsonObject> => toToolResult(await runComposite(composite, input, host));
    if (key == null || key === '' || !writes(composite, tools)) return run();
    if (typeof key === 'object' || typeof key === 'boolean') {
      return refusal('invalid_input', `${IDEMPOTENCY_KEY}: must be a string.`, 'Nothing was done.');
    }
    return this.keys.once({ key: String(key), composite, input, caller: link.caller, host }, run);
  }
}
