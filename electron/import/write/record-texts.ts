import { sql } from '../../postgres/sql';
import { copyBatches } from '../load/copy';
import { loadJob } from '../load/job';
import type { Loading } from './loading';
import { PROBLEMS } from './stage';

const TEXTS = sql`pg_temp.tagwell_texts`;
const NUMBERS_AT_ONCE = 10_000;

/** Gives the records that were set aside their text, file and line, by reading the files once more. Most imports have none. */
export async function fetchRecordTexts({ tx, change, plan, encode }: Loading): Promise<void> {
  let only: Uint8Array | undefined;
  for await (const batch of tx.batches<[number]>(
    sql`select n from ${PROBLEMS} where original is null`,
    NUMBERS_AT_ONCE,
  )) {
    only ??= new Uint8Array(Math.floor(plan.scan.census.records / 8) + 1);
    for (const [n] of batch) (only[Math.floor(n / 8)] as number) |= 1 << (n % 8);
  }
  if (!only) return;
  await tx.run(sql`create table ${TEXTS} (n bigint, record text, file text, line bigint)`);
  // The broken lines that this reading finds are among the problems already.
  const target = { tableId: change.table.id, into: TEXTS, freeze: false, storeProblems: async () => {} };
  await copyBatches(tx, target, encode({ ...loadJob(plan), columns: [], withoutColumn: [], withTexts: true, only }));
  await tx.run(sql`
    update ${PROBLEMS} p set original = texts.record, file = texts.file, line = texts.line
    from ${TEXTS} texts where texts.n = p.n and p.original is null;
    drop table ${TEXTS}`);
}
