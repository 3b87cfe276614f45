import { isRefusal } from '../../postgres/explain';
import { type Sql, sql } from '../../postgres/sql';
import type { Loading } from './loading';
import { setRecordsAside } from './stage';

const PARTS = 16;

/**
 * Runs `write` on the staged records, given a condition on `s` that picks a range of them. Where the table refuses a
 * range, it is tried again in parts, down to the single records at fault. Those are set aside with the reason.
 */
export async function writeAllButRefused(loading: Loading, write: (range: Sql) => Promise<void>): Promise<void> {
  const refused = new Map<number, string>();
  async function attempt(first: number, last: number): Promise<void> {
    try {
      await loading.tx.attempt(() => write(sql`s.n between ${first} and ${last}`));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (first === last) refused.set(first, `The table refuses this record: ${error.message}`);
      const size = Math.ceil((last - first + 1) / PARTS);
      for (let from = first; first < last && from <= last; from += size)
        await attempt(from, Math.min(from + size - 1, last));
    }
  }
  await attempt(1, Math.max(loading.plan.scan.shape.records, 1));
  const [numbers, reasons] = [[...refused.keys()], [...refused.values()]];
  await setRecordsAside(
    loading,
    sql`select * from unnest(${numbers}::bigint[], ${reasons}::text[]) as refused (n, reason)`,
  );
}
