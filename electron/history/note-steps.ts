import { identifier, join, type Sql, sql } from '../postgres/sql';
import { regclassSql, tableSql } from '../tables/fragments';
import type { Replay, StepContext, StepOf } from './steps';

function notesSql(name: string): Sql {
  return tableSql({ schema: 'tagwell', name });
}

/** Runs `work`, and gives the step that holds the rows which it removed from and added to a small bookkeeping table. */
export async function recordNotes<Result>(
  { tx, table }: StepContext,
  name: string,
  work: () => Promise<Result>,
): Promise<{ result: Result; step: StepOf<'notes'> | null }> {
  const read = async (): Promise<string[]> => {
    const rows = await tx.rows<{ json: string }>(
      sql`select to_json(n)::text as json from ${notesSql(name)} n where table_id = ${table.id}`,
    );
    return rows.map(({ json }) => json);
  };
  const before = await read();
  const result = await work();
  const after = await read();
  const removed = before.filter((row) => !after.includes(row));
  const added = after.filter((row) => !before.includes(row));
  return { result, step: removed.length + added.length > 0 ? { kind: 'notes', name, removed, added } : null };
}

/** Rows that the step did not touch stay as they are, also those that were written since. */
export async function replayNotes({ tx, direction }: Replay, { name, removed, added }: StepOf<'notes'>): Promise<void> {
  const notes = notesSql(name);
  const rowsOf = (jsons: string[]): Sql => sql`json_populate_recordset(null::${notes}, ${`[${jsons.join()}]`})`;
  const keyColumns = await tx.rows<{ name: string }>(sql`
    select attname as name from pg_constraint k join pg_attribute on attrelid = k.conrelid and attnum = any (k.conkey)
    where k.conrelid = ${regclassSql({ schema: 'tagwell', name })} and k.contype = 'p'`);
  const key = join(keyColumns.map((column) => identifier(column.name)));
  await tx.run(sql`delete from ${notes} where (${key}) in (select ${key} from ${rowsOf([...removed, ...added])})`);
  await tx.run(sql`insert into ${notes} select * from ${rowsOf(direction === 'undo' ? removed : added)}`);
}
