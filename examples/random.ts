import { createHash } from 'node:crypto';

/** Seeded draws that are the same on every machine: each is a hash of the seed and a counter. */
export class Random {
  readonly #seed: string;
  #draws = 0;

  constructor(seed: string) {
    this.#seed = seed;
  }

  /** From `low` up to, but not including, `high`. */
  between(low: number, high: number): number {
    return low + (this.#digest().readUInt32BE() / 2 ** 32) * (high - low);
  }

  /** From `low` to `high`, both included. */
  integer(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }

  pick<T>(items: readonly T[]): T {
    return this.weighted(items, () => 1);
  }

  weighted<T>(items: readonly T[], weightOf: (item: T) => number): T {
    let rest = this.between(
      0,
      items.reduce((sum, item) => sum + weightOf(item), 0),
    );
    for (const item of items) {
      rest -= weightOf(item);
      if (rest < 0) return item;
    }
    throw new RangeError('nothing to pick from');
  }

  hex(digits: number): string {
    return this.#digest().toString('hex').slice(0, digits);
  }

  #digest(): Buffer {
    return createHash('sha256')
      .update(`${this.#seed}:${this.#draws++}`)
      .digest();
  }
}
