import { identifier, join, type Sql, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { Loading } from './loading';
import { STAGE, type StagedColumn } from './stage';

const COPY = sql`pg_temp.tagwell_compared`;

/** The rows `t` that the records are compared with: the table, or what `gatherCompared` took from a distributed one. */
export function comparedSql({ change: { table } }: Loading): Sql {
  return table.isDistributed ? sql`${COPY} as t` : aliasedSql(table);
}

/**
 * Brings the rows of a distributed table to where the stage and the bookkeeping are, since Citus cannot run the
 * comparison across servers. An update looks at every row, and a merge only at those with a record's key.
 */
export async function gatherCompared({ tx, change, plan }: Loading, keys: readonly StagedColumn[]): Promise<void> {
  const { table } = change;
  if (!table.isDistributed) return;
  const isWanted =
    plan.mode === 'update' || keys.length === 0
      ? sql`true`
      : sql`(${join(keys.map(({ field }) => columnSql(field)))}) in (select ${join(keys.map(({ value }) => value))} from ${STAGE})`;
  const names = new Set([...table.key, ...table.fields].map(({ name }) => name));
  await tx.run(sql`
    create table ${COPY} as select ${join([...names].map((name) => columnSql({ name })))}
    from ${aliasedSql(table)} where ${isWanted}`);
  await tx.run(sql`create index on ${COPY} (${join(table.key.map(({ name }) => identifier(name)))}); analyze ${COPY}`);
}

export async function clearCompared({ tx, change }: Loading): Promise<void> {
  if (change.table.isDistributed) await tx.run(sql`drop table ${COPY}`);
}
