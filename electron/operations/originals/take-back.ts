import type { ConflictSide } from '../../../shared/originals';
import type { Field } from '../../../shared/tables';
import { loadOriginals, ORIGINALS } from '../../corrections/originals';
import { reviseCorrections } from '../../corrections/record';
import type { Change } from '../../history/change';
import { type Sql, sql, trusted } from '../../postgres/sql';
import { aliasedSql, fieldIdSql, fieldNameSql, hasRowKeySql } from '../../tables/fragments';

const CHOSEN = sql`pg_temp.tagwell_chosen as o`;

/** Runs `work` on the corrections `o` of these fields in the rows `t` that meet the condition, and counts them. */
async function withChosen(
  change: Change,
  fields: Field[],
  condition: Sql,
  work: (corrected: Field[]) => Promise<void>,
): Promise<number> {
  const { tx, table } = change;
  const corrected = await loadOriginals(tx, table, fields);
  // The rows are chosen once, because the work changes the values and the corrections by which they were found.
  const count = await tx.run(sql`
    create temp table tagwell_chosen on commit drop as
    select o.* from ${ORIGINALS} join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`o.row_key`)}
    where not o.is_dismissal and ${condition}`);
  if (count > 0) await work(corrected);
  await tx.run(sql`drop table pg_temp.tagwell_chosen`);
  return count;
}

/** Gives the chosen cells one of the file's values, which ends their corrections. A misfit is a problem again. */
async function giveWay(change: Change, fields: Field[], side: 'original' | 'file'): Promise<void> {
  const [value, misfit, fits] = [trusted(`o.${side}`), trusted(`o.${side}_misfit`), trusted(`o.${side}_fits`)];
  await reviseCorrections(
    change,
    sql`select place, false as stays, original, original_type as type, null::jsonb as misfit, null::jsonb as conflict from ${CHOSEN}`,
  );
  await change.asFile(() =>
    change.setFields(
      fields.map(({ id, name }) => ({
        name,
        source: sql`select row_key, ${value} as value from ${CHOSEN} where field_id = ${id}`,
      })),
    ),
  );
  await change.openProblems(sql`
    select row_key, ${fieldNameSql(change.table, sql`field_id`)} as field, ${misfit} ->> 'original' as original,
      ${misfit} ->> 'reason' as reason, ${misfit} ->> 'file' as file, (${misfit} ->> 'line')::bigint as line
    from ${CHOSEN} where not ${fits} order by n`);
}

/** Puts the originals back into the corrected cells of these fields, in the rows `t` that meet the condition. */
export function revertCells(change: Change, fields: Field[], condition: Sql): Promise<number> {
  return withChosen(change, fields, condition, (corrected) => giveWay(change, corrected, 'original'));
}

/** Which conflicts are meant: those in the rows `t` that meet a condition, or those of single cells. */
export type ConflictChoice = Sql | readonly { row: string; field: string }[];

/** Ends conflicts in favour of one side. Either way, the file's value is the original from now on. */
export function settleConflicts(change: Change, side: ConflictSide, which: ConflictChoice): Promise<number> {
  const { table } = change;
  const condition =
    'length' in which
      ? sql`(o.row_key, o.field_id) in (select row_key, ${fieldIdSql(table, sql`field`)}
          from unnest(${which.map(({ row }) => row)}::text[], ${which.map(({ field }) => field)}::text[]) as cells (row_key, field))`
      : which;
  return withChosen(change, table.fields, sql`o.has_conflict and ${condition}`, async (corrected) => {
    if (side === 'file') return giveWay(change, corrected, 'file');
    const types = JSON.stringify(Object.fromEntries(corrected.map(({ id, type }) => [id, type])));
    await reviseCorrections(
      change,
      sql`select place, true as stays, file as original, ${types}::jsonb ->> field_id::text as type,
        case when not file_fits then file_misfit end as misfit, null::jsonb as conflict from ${CHOSEN}`,
    );
  });
}
