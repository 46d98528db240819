// Kept reports and their deliveries, in the SQL that SQLite and PostgreSQL share.
import { eq, type SQL, sql } from 'drizzle-orm';
import type { Delivery, DeliveryState, KeptReport, ListedReport } from '../record/kept-report.js';
import type { Engine } from './engine.js';
import { bare, list, matches, where } from './queries.js';
import { deliveries, reports } from './schema.js';

const { destination, state, attempts, at, retryAt, error } = deliveries;
const DELIVERY_COLUMNS = [deliveries.week, destination, state, attempts, at, retryAt, error];

/** Whatever was still to send is left to the database that it came from. */
const WHEN_IMPORTED: Partial<Record<DeliveryState, DeliveryState>> = {
  pending: 'abandoned',
  failed: 'abandoned',
  sending: 'unconfirmed',
};

function insertDelivery(week: string, delivery: Delivery): SQL {
  return sql`insert into ${deliveries} (${list(DELIVERY_COLUMNS.map(bare))})
    values (${week}, ${delivery.destination}, ${delivery.state}, ${delivery.attempts}, ${Math.round(delivery.at)},
      ${delivery.retryAt ?? null}, ${delivery.error ?? null}) on conflict do nothing`;
}

export class Reports {
  constructor(private readonly engine: Engine) {}

  /** Adds the report and the deliveries that are not there yet. The first report for a week stays. */
  async keep(kept: KeptReport): Promise<void> {
    const columns = [reports.week, reports.madeAt, reports.summary, reports.json];
    await this.engine.writeTogether([
      sql`insert into ${reports} (${list(columns.map(bare))})
        values (${kept.week}, ${Math.round(kept.madeAt)}, ${kept.summary}, ${kept.json}) on conflict do nothing`,
      ...kept.deliveries.map((delivery) => insertDelivery(kept.week, delivery)),
    ]);
  }

  /** As `keep`, but none of its deliveries will be sent from here. */
  keepImported(kept: KeptReport): Promise<void> {
    const settled = kept.deliveries.map((each) => ({ ...each, state: WHEN_IMPORTED[each.state] ?? each.state }));
    return this.keep({ ...kept, deliveries: settled });
  }

  /** Latest first. */
  async list(only?: string): Promise<ListedReport[]> {
    const rows = await this.engine.read(
      sql`select ${list([reports.week, reports.madeAt, reports.summary])} from ${reports}
        ${where(matches(reports.week, only))} order by ${reports.week} desc`,
    );
    const listed = new Map(
      rows.map(([week, madeAt, summary]) => [week, { week, madeAt, summary, deliveries: [] } as ListedReport]),
    );
    const deliveryRows = await this.engine.read(
      sql`select ${list(DELIVERY_COLUMNS)} from ${deliveries} ${where(matches(deliveries.week, only))} order by ${destination}`,
    );
    for (const [week, destination, state, attempts, at, retryAt, error] of deliveryRows) {
      const delivery = { destination, state, attempts, at, retryAt: retryAt ?? undefined, error: error ?? undefined };
      listed.get(week)?.deliveries.push(delivery as Delivery);
    }
    return [...listed.values()];
  }

  async get(week: string): Promise<KeptReport | undefined> {
    const [listed] = await this.list(week);
    const [row] = await this.engine.read(sql`select ${reports.json} from ${reports} where ${eq(reports.week, week)}`);
    return listed && row && { ...listed, json: row[0] as string };
  }

  /** Moves a delivery on, unless another process has since. Of any number that try at once, one gets true. */
  async advance(week: string, from: Delivery, to: Delivery): Promise<boolean> {
    const [changed] = await this.engine.writeTogether([
      sql`update ${deliveries} set ${bare(state)} = ${to.state}, ${bare(attempts)} = ${to.attempts}, ${bare(at)} = ${to.at},
        ${bare(retryAt)} = ${to.retryAt ?? null}, ${bare(error)} = ${to.error ?? null}
        ${where(eq(deliveries.week, week), eq(destination, from.destination), eq(state, from.state), eq(attempts, from.attempts))}`,
    ]);
    return changed === 1;
  }
}
