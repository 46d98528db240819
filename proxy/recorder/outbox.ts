import { randomUUID } from 'node:crypto';
import type { Surroundings } from '../../record/privacy/credentials.js';
import type { ToolList } from '../../record/tool-list.js';
import type { Store } from '../../store/store.js';
import type { Findings, ObservedCall } from '../protocol/observed.js';
import { type Parcel, passOverIfTooDeep, storeParcel } from './parcels.js';
import type { Preparer } from './prepare.js';

const MOST_CALLS = 20_000;
const MOST_CHARACTERS = 32_000_000;
const MOST_TOOL_LISTS = 100;
const MASK = 'redacted_';

/** What waits to be written. While the database cannot be, it keeps a bounded amount and counts the rest. */
export class Outbox implements Findings {
  /** Whether a secret has been masked, which the masker then knows wherever it turns up again. */
  sawSecret = false;
  private calls: ObservedCall[] = [];
  private characters = 0;
  private readonly lists: [ToolList, Surroundings | undefined][] = [];
  private readonly drops = new Map<string, number>();
  private ready: Parcel = { calls: [], lists: [], drops: [] };

  /** With the same prefix, the same traffic gives the same call ids. */
  constructor(private readonly idPrefix: string) {}

  get empty(): boolean {
    return this.unwritten + this.lists.length + this.ready.lists.length === 0;
  }

  /** The calls of which the database would know nothing if the process ended now. */
  get unwritten(): number {
    const dropped = [...this.drops.values(), ...this.ready.drops.map((drop) => drop.calls)];
    return dropped.reduce((sum, calls) => sum + calls, this.calls.length + this.ready.calls.length);
  }

  call(observed: ObservedCall): void {
    const { call } = observed;
    if (this.calls.length + this.ready.calls.length >= MOST_CALLS || this.characters >= MOST_CHARACTERS) {
      this.drop(1, 'the database could not be written for too long');
      return;
    }
    // A composite's steps know it by the id that the relay gave it.
    if (!call.composite) call.id = this.idPrefix + call.id.slice(call.id.lastIndexOf('-'));
    this.calls.push(observed);
    this.characters += (call.arguments?.length ?? 0) + ((call.result ?? call.error)?.length ?? 0);
  }

  toolList(list: ToolList, request?: Surroundings): void {
    if (this.lists.push([list, request]) > MOST_TOOL_LISTS) this.lists.shift();
  }

  drop(calls: number, reason: string): void {
    if (calls > 0) this.drops.set(reason, (this.drops.get(reason) ?? 0) + calls);
  }

  /** All that waits, fit to store. Each call is prepared once, however often writing fails. */
  parcel(server: string, preparer: Preparer): Parcel {
    const { ready } = this;
    const calls = this.calls.map((observed) => preparer.call(observed));
    this.calls = [];
    for (const call of calls) {
      this.sawSecret ||= [call.arguments, call.result, call.error].some((json) => json?.includes(MASK));
      ready.calls.push(call);
    }
    for (const [observed, request] of this.lists.splice(0)) {
      try {
        const list = preparer.toolList(observed, request);
        this.sawSecret ||= JSON.stringify(list).includes(MASK);
        if (ready.lists.push(list) > MOST_TOOL_LISTS) ready.lists.shift();
      } catch (error) {
        passOverIfTooDeep(error);
      }
    }
    // While earlier counts wait, new ones go on adding up in one place.
    if (ready.drops.length === 0) this.sealDrops(server);
    return ready;
  }

  sealDrops(server: string): void {
    const at = Date.now();
    for (const [reason, calls] of this.drops) this.ready.drops.push({ id: randomUUID(), server, at, calls, reason });
    this.drops.clear();
  }

  /** After a failure all stays for the next try. Nothing may be added meanwhile. */
  async writeTo(store: Store, server: string, preparer: Preparer): Promise<void> {
    while (!this.empty) {
      await storeParcel(store, this.parcel(server, preparer));
      this.ready = { calls: [], lists: [], drops: [] };
      this.characters = 0;
    }
  }
}
