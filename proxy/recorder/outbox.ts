import { randomUUID } from 'node:crypto';
import type { Surroundings } from '../../record/privacy/credentials.js';
import type { ToolList } from '../../record/tool-list.js';
import type { Store } from '../../store/store.js';
import type { Findings, ObservedCall } from '../protocol/observed.js';
import type { Preparer } from './prepare.js';

const MOST_CALLS = 20_000;
const MOST_CHARACTERS = 32_000_000;
const MOST_TOOL_LISTS = 100;

/** What waits to be written. While the database cannot be, it keeps a bounded amount and counts the rest. */
export class Outbox implements Findings {
  private calls: ObservedCall[] = [];
  private characters = 0;
  private readonly lists: [ToolList, Surroundings | undefined][] = [];
  private readonly drops = new Map<string, number>();

  get empty(): boolean {
    return this.calls.length + this.lists.length + this.drops.size === 0;
  }

  /** The calls of which the database would know nothing if the process ended now. */
  get unwritten(): number {
    return [...this.drops.values()].reduce((sum, calls) => sum + calls, this.calls.length);
  }

  call(observed: ObservedCall): void {
    const { call } = observed;
    if (this.calls.length >= MOST_CALLS || this.characters >= MOST_CHARACTERS) {
      this.drop(1, 'the database could not be written for too long');
      return;
    }
    this.calls.push(observed);
    this.characters += (call.arguments?.length ?? 0) + ((call.result ?? call.error)?.length ?? 0);
  }

  toolList(list: ToolList, request?: Surroundings): void {
    if (this.lists.push([list, request]) > MOST_TOOL_LISTS) this.lists.shift();
  }

  drop(calls: number, reason: string): void {
    if (calls > 0) this.drops.set(reason, (this.drops.get(reason) ?? 0) + calls);
  }

  /** What a failure leaves unwritten stays for the next try. Nothing may be added meanwhile. */
  async writeTo(store: Store, server: string, preparer: Preparer): Promise<void> {
    await store.addCalls(this.calls.map((observed) => preparer.call(observed)));
    this.calls = [];
    this.characters = 0;
    for (const [list, request] of [...this.lists]) {
      try {
        await store.addToolList(preparer.toolList(list, request));
      } catch (error) {
        // One that is nested too deeply to serialise would fail every later write as well.
        if (!(error instanceof RangeError)) throw error;
      }
      this.lists.shift();
    }
    for (const [reason, calls] of this.drops) {
      await store.addDrop({ id: randomUUID(), server, at: Date.now(), calls, reason });
      this.drops.delete(reason);
    }
  }
}
