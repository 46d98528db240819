import { setImmediate as nextTurn } from 'node:timers/promises';
import type { RemovalReason } from '../../record/removal.js';
import type { Engine } from '../engine.js';
import { type Head, headsOf, MOST_ROOM, WINDOW_CALLS } from './heads.js';
import { graceStart, type PruneOrder, type PruneResult } from './order.js';
import type { Remover } from './remover.js';

/** One application of limits. It holds a window of calls at a time, however many there are. */
export class Pass {
  private readonly graceStart = graceStart(Date.now());
  private readonly removed = { calls: { age: 0, date: 0, size: 0 }, recentlyImported: 0 };
  private readonly kept = { calls: 0, spared: 0 };
  /** When the newest call that went for size was stored. */
  private sizeCutoff = 0;

  constructor(
    private readonly engine: Engine,
    private readonly remover: Remover,
    private readonly order: PruneOrder,
  ) {}

  async run(): Promise<PruneResult> {
    const { remover, order } = this;
    const bytesBefore = await remover.usedBytes();
    await this.removeOld();
    if (order.maxBytes !== undefined) await this.removeExcess(order.maxBytes);
    const stored = Math.max(order.storedBefore ?? 0, this.sizeCutoff);
    const rest = await remover.rest({
      stored: order.spareImports ? Math.min(stored, this.graceStart) : stored,
      dated: order.datedBefore ?? 0,
      server: order.server,
    });
    // Also when nothing went: an earlier pass may have been cut short.
    const erased = await remover.erase();
    const bytesAfter = await remover.usedBytes();
    return { removed: { ...this.removed, ...rest }, kept: this.kept, bytesBefore, bytesAfter, erased };
  }

  private async removeOld(): Promise<void> {
    const reason = this.order.datedBefore === undefined ? 'age' : 'date';
    for await (const heads of this.windows()) {
      const old = heads.filter((head) => this.isOld(head));
      if (old.length === 0 && this.order.quick) return;
      const due = old.filter((head) => !this.isSpared(head));
      this.kept.calls += heads.length - due.length;
      this.kept.spared += old.length - due.length;
      await this.remove(due, reason);
    }
  }

  private async removeExcess(maxBytes: number): Promise<void> {
    let allowed = maxBytes;
    let excess = (await this.remover.usedBytes()) - allowed;
    if (excess <= 0) return;
    let batch: Head[] = [];
    let begun: Head[] = [];
    const flush = async (): Promise<void> => {
      await this.remove(batch, 'size');
      this.kept.calls -= batch.length;
      this.sizeCutoff = batch.at(-1)?.storedAt ?? this.sizeCutoff;
      begun = [...begun, ...batch].slice(-WINDOW_CALLS);
      batch = [];
      excess = (await this.remover.usedBytes()) - allowed;
    };
    let runs: Set<string | null> | undefined;
    let beyond = 0;
    for await (const heads of this.windows()) {
      for (const head of heads) {
        const spared = this.isSpared(head);
        if (runs) {
          // The database fits. What follows goes only to finish a run, since half of one would read as a shorter chain.
          beyond++;
          if (beyond <= WINDOW_CALLS && head.run !== null && runs.has(head.run) && this.isLeft(head)) batch.push(head);
          continue;
        }
        if (spared) {
          // Newer traffic does not pay for an import that has to stay.
          allowed += head.bytes * MOST_ROOM;
          if (!this.isOld(head)) this.kept.spared++;
        } else if (this.isLeft(head)) batch.push(head);
        else continue;
        excess -= head.bytes * MOST_ROOM;
        if (excess > 0) continue;
        await flush();
        if (excess <= 0) runs = new Set(begun.map(({ run }) => run));
      }
      await flush();
      if (beyond >= WINDOW_CALLS) return;
      if (excess <= 0) runs ??= new Set(begun.map(({ run }) => run));
    }
  }

  private async remove(heads: Head[], reason: RemovalReason): Promise<void> {
    const { calls } = this.removed;
    calls[reason] += await this.remover.calls(heads, reason);
    this.removed.recentlyImported += heads.filter((head) => this.isRecentImport(head)).length;
    this.order.onProgress?.(calls.age + calls.date + calls.size);
  }

  private async *windows(): AsyncGenerator<Head[]> {
    const { server, signal } = this.order;
    for await (const heads of headsOf(this.engine)) {
      yield server === undefined ? heads : heads.filter((head) => head.server === server);
      // The thread has other work: recording, or serving the dashboard.
      await nextTurn(undefined, { signal });
    }
  }

  private isOld({ storedAt, datedAt }: Head): boolean {
    const { storedBefore, datedBefore } = this.order;
    return datedBefore === undefined ? storedAt < (storedBefore ?? 0) : datedAt < datedBefore;
  }

  /** Free to go for size. In a dry run, the calls that went for their age are still there. */
  private isLeft(head: Head): boolean {
    return !this.isSpared(head) && !this.isOld(head);
  }

  private isRecentImport({ imported, storedAt }: Head): boolean {
    return imported && storedAt >= this.graceStart;
  }

  private isSpared(head: Head): boolean {
    return this.order.spareImports === true && this.isRecentImport(head);
  }
}
