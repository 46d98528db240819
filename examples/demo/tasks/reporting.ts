import { CATEGORIES } from '../../shop/seed.js';
import type { Scene } from '../scene.js';

interface Job {
  report_id: string;
  status: string;
}

/** Polling a job until it is done. */
export async function reportSales({ chat, random }: Scene): Promise<void> {
  let job = await chat.call<Job>('start_sales_report', { category: random.pick(CATEGORIES) });
  while (job.status !== 'completed') job = await chat.call('get_sales_report', { report_id: job.report_id });
}
