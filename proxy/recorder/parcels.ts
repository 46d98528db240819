// What a relay could not write before it ended, because the database was locked. It lies beside the database, as
// private as that and holding only what that would hold, until the next recorder stores it.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Call } from '../../record/call.js';
import type { Drop } from '../../record/drop.js';
import { isObject, tryParse } from '../../record/json.js';
import type { ToolList } from '../../record/tool-list.js';
import type { Store } from '../../store/store.js';

const MOST_BYTES = 128 * 1024 * 1024;

/** Ready to store. Storing it twice is harmless. */
export interface Parcel {
  calls: Call[];
  lists: ToolList[];
  drops: Drop[];
}

const folderOf = (database: string): string => `${database}-waiting`;

/** Oldest first. */
function filesOf(database: string): string[] {
  try {
    const names = readdirSync(folderOf(database)).filter((name) => name.endsWith('.json'));
    return names.sort().map((name) => join(folderOf(database), name));
  } catch {
    return [];
  }
}

export async function storeParcel(store: Store, { calls, lists, drops }: Parcel): Promise<void> {
  await store.addCalls(calls);
  for (const list of lists) await store.addToolList(list).catch(passOverIfTooDeep);
  for (const drop of drops) await store.addDrop(drop);
}

/** A tool list that is nested too deeply to serialise would fail every later write as well. */
export function passOverIfTooDeep(error: unknown): void {
  if (!(error instanceof RangeError)) throw error;
}

/** Gives the file, or nothing if there was no room for it. */
export function leaveParcel(database: string, parcel: Parcel): string | undefined {
  try {
    const text = JSON.stringify(parcel);
    const sizes = filesOf(database).map((file) => statSync(file, { throwIfNoEntry: false })?.size ?? 0);
    if (sizes.reduce((sum, size) => sum + size, Buffer.byteLength(text)) > MOST_BYTES) return undefined;
    const file = join(folderOf(database), `${Date.now()}-${randomUUID()}.json`);
    mkdirSync(folderOf(database), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(`${file}.part`, text, { mode: 0o600 });
      renameSync(`${file}.part`, file);
    } finally {
      removeParcel(`${file}.part`);
    }
    return file;
  } catch {
    return undefined;
  }
}

export function removeParcel(file: string): void {
  try {
    rmSync(file);
  } catch {
    // Another relay stored it first.
  }
}

function parcelIn(file: string): Parcel | undefined {
  try {
    const parcel = tryParse(readFileSync(file, 'utf8'));
    const sound = isObject(parcel) && [parcel.calls, parcel.lists, parcel.drops].every(Array.isArray);
    return sound ? (parcel as unknown as Parcel) : undefined;
  } catch {
    return undefined;
  }
}

export function waitingCalls(database: string): number {
  return filesOf(database).reduce((calls, file) => calls + (parcelIn(file)?.calls.length ?? 0), 0);
}

/** One that cannot be read is left where it is. */
export async function collectParcels(database: string, store: Store): Promise<void> {
  for (const file of filesOf(database)) {
    const parcel = parcelIn(file);
    if (!parcel) continue;
    await storeParcel(store, parcel);
    removeParcel(file);
  }
}
