import type { Field, KeyPath } from '../../../shared/tables';
import { unstorable } from '../../../shared/types/misfit';
import type { Transaction } from '../../postgres/database';
import { blockSql, join, literal, type Sql, sql } from '../../postgres/sql';
import { isCutSql } from '../../tables/cutting';
import { castSql } from '../../tables/fragments';

/** The value as the text of the record `r` spells it. */
function originalSql(paths: readonly KeyPath[]): Sql {
  const found = paths
    .filter((path) => !path.some(unstorable))
    .map((path) => sql`r.record::json #> array[${join(path.map(literal))}]::text[]`);
  return sql`coalesce(${join([...found, sql`to_json(r.value)`])})`;
}

/**
 * Makes a problem of each value in the stage's column `staged` that a field of a type unknown to Tagwell would refuse
 * or cut. Only Postgres knows what a `uuid` or an enumeration takes, and before version 16 it tells only by failing.
 */
export async function setAsideUnreadable(
  tx: Transaction,
  field: Field,
  staged: Sql,
  paths: readonly KeyPath[],
): Promise<void> {
  const isCut = (await isCutSql(tx, field, sql`r.value`)) ?? sql`false`;
  const body = sql`
    declare r record; why text; original json;
    begin
      for r in select n, ${staged} as value, record, file, line from pg_temp.tagwell_records where ${staged} is not null loop
        begin
          perform ${castSql(sql`r.value`, field)};
          continue when (${isCut}) is not true;
          why := ${literal(`would be cut or rounded by the type ${field.baseType}`)};
        exception when data_exception or integrity_constraint_violation or syntax_error or undefined_object then
          why := ${literal(`is not a value of the type ${field.sqlType}`)};
        end;
        begin
          original := ${originalSql(paths)};
        exception when data_exception then
          -- Postgres reads neither NaN nor U+0000, wherever in the record they are.
          original := to_json(r.value);
        end;
        update pg_temp.tagwell_records set ${staged} = null where n = r.n;
        insert into pg_temp.tagwell_problems values (r.n, ${literal(field.name)}, original, why, r.file, r.line);
      end loop;
    end`;
  await tx.run(blockSql(body));
}
