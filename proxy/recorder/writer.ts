import { databaseLocation } from '../../config/locations.js';
import { RECORDING_DEFAULTS } from '../../config/recording-defaults.js';
import { PRIVACY_DEFAULTS } from '../../record/privacy/settings.js';
import { messageOf } from '../../record/user-error.js';
import type { Store } from '../../store/store.js';
import type { RecorderOptions } from '../tap/events.js';
import { clearFault, noteFault, readFault } from './faults.js';
import type { Outbox } from './outbox.js';
import { Preparer, type RecorderSettings } from './prepare.js';

const RETRY_MS = 1000;
/** For when the config cannot be read. */
const NO_PAYLOADS: RecorderSettings = {
  recording: RECORDING_DEFAULTS,
  privacy: { ...PRIVACY_DEFAULTS, payloads: 'none' },
};

/** Empties the outbox into the store. A failure is reported and tried again later; it is never thrown. */
export class Writer {
  private store: Store | undefined;
  private preparer: Preparer | undefined;
  private retryAt = 0;
  /** Why the latest try failed. */
  private cause: string | undefined;
  private mayHaveFault = true;

  constructor(
    private readonly outbox: Outbox,
    private readonly options: RecorderOptions,
    private readonly settings: RecorderSettings | undefined,
    private readonly report: (cause: string) => void,
  ) {}

  async write(server: string): Promise<void> {
    if (Date.now() < this.retryAt || (this.outbox.empty && (this.store || this.cause))) return;
    try {
      // Imported here, so that a native module that does not load is a failure like any other.
      this.store ??= await (await import('../../store/open.js')).openStore(databaseLocation(this.options));
      const { store, options, settings = NO_PAYLOADS } = this;
      this.preparer ??= await Preparer.create(settings, options.surroundings ?? {}, await store.hashKey());
      const wrote = !this.outbox.empty;
      await this.outbox.writeTo(store, server, this.preparer);
      this.cause = undefined;
      if (wrote && this.mayHaveFault) await this.recover(store, server);
    } catch (error) {
      const cause = messageOf(error).replace(/\s+/g, ' ').slice(0, 500);
      if (cause !== this.cause) noteFault(this.options, cause, 0);
      this.report(cause);
      this.cause = cause;
      this.mayHaveFault = true;
      this.retryAt = Date.now() + RETRY_MS;
      // The next try opens the file anew, in case it has been mended or replaced.
      await this.closeStore();
    }
  }

  async close(server: string): Promise<void> {
    this.retryAt = 0;
    if (!this.outbox.empty) await this.write(server);
    if (this.cause) noteFault(this.options, this.cause, this.outbox.unwritten);
    await this.closeStore();
  }

  /** Writing works, so what an earlier failure lost can be counted where the analysis sees it. */
  private async recover(store: Store, server: string): Promise<void> {
    this.mayHaveFault = false;
    const fault = readFault(this.options);
    if (fault?.lostCalls) {
      await store.addDrop({ id: fault.id, server, at: fault.at, calls: fault.lostCalls, reason: fault.cause });
    }
    // A config that cannot be read is still a fault.
    if (fault && this.settings) clearFault(this.options);
  }

  private async closeStore(): Promise<void> {
    await this.store?.close().catch(() => undefined);
    this.store = this.preparer = undefined;
  }
}
