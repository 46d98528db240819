import type { CountedCall } from '../../record/call.js';

/** Payload text held at once. Past it, the groups that have been quiet longest are handed on. */
const BUFFERED_CHARACTERS = 32_000_000;
const CHARACTERS_PER_CALL = 400;

interface Group {
  calls: CountedCall[];
  size: number;
  touched: number;
}

function keyOf(call: CountedCall): string {
  if (call.run !== undefined) return `r${call.run}`;
  const client = call.client ?? '';
  return call.conversation === undefined ? `-${client}` : `c${client}\n${call.conversation}`;
}

/** Sorts a stream of calls into groups that no run crosses, in bounded memory. A long-lived group comes in pieces. */
export async function* gather(
  batches: AsyncIterable<CountedCall[]> | Iterable<CountedCall[]>,
): AsyncIterable<CountedCall[][]> {
  const groups = new Map<string, Group>();
  let buffered = 0;
  let seen = 0;
  for await (const batch of batches) {
    for (const call of batch) {
      const key = keyOf(call);
      const group = groups.get(key) ?? { calls: [], size: 0, touched: 0 };
      if (group.size === 0) groups.set(key, group);
      const size = CHARACTERS_PER_CALL + (call.arguments?.length ?? 0) + (call.result?.length ?? 0);
      group.calls.push(call);
      group.size += size;
      group.touched = seen++;
      buffered += size;
    }
    if (buffered <= BUFFERED_CHARACTERS) continue;
    const quiet: CountedCall[][] = [];
    for (const [key, group] of [...groups].sort((a, b) => a[1].touched - b[1].touched)) {
      if (buffered <= BUFFERED_CHARACTERS / 2) break;
      groups.delete(key);
      buffered -= group.size;
      quiet.push(group.calls);
    }
    yield quiet;
  }
  yield [...groups.values()].map((group) => group.calls);
}
