import { REFUSAL_STATES } from '../../postgres/explain';
import { blockSql, literal, type Sql, sql, trusted } from '../../postgres/sql';
import type { Loading } from './loading';
import { PROBLEMS, setRecordsAside } from './stage';

/** Completes a condition on a record's number, such as `s.n`, so that it picks the records of the current try. */
export const IN_THIS_TRY: Sql = sql`between tagwell_first and tagwell_last`;

const REFUSED = sql`pg_temp.tagwell_refused`;
/** A value that is too long for an index, or a row too long for a page, is the fault of its record alone. */
const TOO_LARGE = '54000';
const END_OF_REHEARSAL = literal('TW001');
const PLANS_THAT_READ_ALL = trusted(`array['enable_seqscan', 'enable_hashjoin', 'enable_mergejoin']`);

/**
 * Tries all records at once. After a refusal it goes on with one record, and doubles the number with each success, so
 * the time grows with the records and never with their square. It runs in the server, which spares a round trip and a
 * plan for each try.
 */
function triesSql(write: Sql, records: number, rehearsal: boolean): Sql {
  const plan = (setting: Sql): Sql =>
    sql`perform set_config(name, ${setting}, true) from unnest(${PLANS_THAT_READ_ALL}) as name`;
  return sql`
    declare
      tagwell_end constant bigint := ${trusted(String(records))};
      tagwell_first bigint := 1;
      tagwell_last bigint := tagwell_end;
      tagwell_fault ${REFUSED};
      tagwell_faults ${REFUSED}[] := '{}';
    begin
      begin
        while tagwell_first <= tagwell_end loop
          begin
            ${write};
            select tagwell_last + 1, tagwell_last + 2 * (tagwell_last - tagwell_first + 1) into tagwell_first, tagwell_last;
          exception when others then
            if sqlstate !~ ${literal(REFUSAL_STATES.source)} and sqlstate <> ${literal(TOO_LARGE)} then raise; end if;
            if tagwell_first = tagwell_last then
              get stacked diagnostics tagwell_fault.state = returned_sqlstate, tagwell_fault.message = message_text,
                tagwell_fault.field = column_name, tagwell_fault.rule = constraint_name,
                tagwell_fault.detail = pg_exception_detail;
              tagwell_fault.n := tagwell_first;
              tagwell_faults := array_append(tagwell_faults, tagwell_fault);
              tagwell_first := tagwell_first + 1;
            elsif tagwell_first = 1 then
              ${plan(sql`'off'`)};
            end if;
            tagwell_last := tagwell_first;
          end;
        end loop;
        ${rehearsal ? sql`raise sqlstate ${END_OF_REHEARSAL};` : sql``}
      exception when sqlstate ${END_OF_REHEARSAL} then
      end;
      ${plan(sql`null`)};
      insert into ${REFUSED} select * from unnest(tagwell_faults);
    end`;
}

/** Selects the `n` and the `reason` of each refused record. A misfit is why many a needed value is not there. */
const reasonsSql = sql`
  select r.n, case r.state
    when '23502' then coalesce('Its ' || r.field || ' ' || misfit.reason || ', and the table needs a value there',
      'The table needs a value for ' || coalesce(nullif(r.field, ''), 'each of its required fields'))
    when '23505' then 'Another row already has this record''s ' || fields
    when '23503' then case when r.message ^@ 'update' then 'Other rows refer to its row''s present ' || fields
      else 'The row that this record refers to by its ' || fields || ' is not there' end
    when '23514' then coalesce('The record breaks the rule “' || nullif(r.rule, '') || '”', 'No part of the table takes this record')
    when '23P01' then 'The record conflicts with another row under the rule “' || r.rule || '”'
    when ${TOO_LARGE} then 'The record is too large for the table or for one of its indexes'
    else 'The table refuses this record: ' || r.message end as reason
  from ${REFUSED} r left join ${PROBLEMS} misfit on misfit.n = r.n and misfit.field = r.field,
    coalesce(substring(r.detail from '\\((.+?)\\)=\\('), 'key') as fields`;

interface Tries {
  /** Statements of PL/pgSQL, with no parameters, that write the staged records whose number is `IN_THIS_TRY`. */
  write: Sql;
  /** Only find out what is refused, and take all writes back. */
  rehearsal?: boolean;
  /** Keep the records that refer to a missing row on the stage, since that row may yet come. */
  spareReferences?: boolean;
}

/** Writes the staged records, but for those that the table refuses, which are set aside with the reason. */
export async function writeAllButRefused(loading: Loading, tries: Tries): Promise<void> {
  const { tx, plan } = loading;
  const { write, rehearsal = false, spareReferences = false } = tries;
  await tx.run(sql`create table ${REFUSED} (n bigint, state text, message text, field text, rule text, detail text)`);
  await tx.run(blockSql(triesSql(write, plan.scan.census.records, rehearsal)));
  if (spareReferences) await tx.run(sql`delete from ${REFUSED} where state = '23503'`);
  await tx.run(sql`analyze ${REFUSED}`);
  await setRecordsAside(loading, reasonsSql);
  await tx.run(sql`drop table ${REFUSED}`);
}
