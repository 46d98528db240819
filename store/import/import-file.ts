import { Privacy } from '../../record/privacy/privacy.js';
import { PRIVACY_DEFAULTS, type PrivacySettings } from '../../record/privacy/settings.js';
import { UserError } from '../../record/user-error.js';
import type { Store } from '../store.js';
import { entriesOf } from './entries.js';
import type { Fault } from './format.js';
import { Identities } from './identities.js';
import { Intake } from './intake.js';
import { Source } from './source.js';

const LISTED_BAD_LINES = 20;

export interface FileSummary {
  file: string;
  /** Calls that were new. */
  added: number;
  /** Calls that were stored already. */
  duplicates: number;
  toolLists: number;
  drops: number;
  badLines: number;
  /** The first bad lines, and any fault of the whole file, which has no `line`. */
  errors: { line?: number; cause: string }[];
}

/** `share` runs from 0 to 1 in each stage. */
export type OnProgress = (stage: 'reading' | 'comparing' | 'storing', share: number) => void;

/** Stores what is good in a log and reports what is not. Throws only when the store fails or the file is rewritten. */
export async function importFile(
  store: Store,
  file: string,
  onProgress: OnProgress,
  settings: PrivacySettings = PRIVACY_DEFAULTS,
): Promise<FileSummary> {
  const summary: FileSummary = { file, added: 0, duplicates: 0, toolLists: 0, drops: 0, badLines: 0, errors: [] };
  let source: Source;
  try {
    source = await Source.open(file);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...summary, errors: [{ cause: error.message }] };
  }
  try {
    const privacy = new Privacy(settings, await store.hashKey());
    const identities = new Identities(privacy);
    for await (const entry of entriesOf(source)) {
      if (entry.kind === 'fault') report(summary, entry);
      else if (entry.kind === 'call' && entry.call.id === undefined) identities.note(entry);
      onProgress('reading', source.share);
    }
    await identities.settle(store, summary.badLines > 0, (share) => onProgress('comparing', share));
    return { ...summary, ...(await write(store, source, identities, privacy, onProgress)) };
  } finally {
    await source.close();
  }
}

function report(summary: FileSummary, { line, cause }: Fault): void {
  if (line === undefined) summary.errors.push({ cause });
  else if (++summary.badLines <= LISTED_BAD_LINES) summary.errors.push({ line, cause });
}

async function write(
  store: Store,
  source: Source,
  identities: Identities,
  privacy: Privacy,
  onProgress: OnProgress,
): Promise<Pick<FileSummary, 'added' | 'duplicates' | 'toolLists' | 'drops'>> {
  const intake = new Intake(store, privacy);
  const read = { call: 0, toolList: 0, drop: 0, fault: 0 };
  for await (const entry of entriesOf(source)) {
    read[entry.kind]++;
    if (entry.kind === 'toolList') await store.addToolList(privacy.toolList(entry.list));
    else if (entry.kind === 'drop')
      await store.addDrop({ ...entry.drop, reason: privacy.masker.text(entry.drop.reason) });
    else if (entry.kind === 'call') {
      const { id, payloads } = entry.call;
      const identity = id === undefined ? identities.take(entry) : { id: privacy.importedId(id, payloads) };
      if (identity) await intake.add({ ...entry.call, ...identity });
    }
    onProgress('storing', source.share);
  }
  await intake.flush();
  return { added: intake.added, duplicates: read.call - intake.added, toolLists: read.toolList, drops: read.drop };
}
