import type { Field } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql, trusted } from '../postgres/sql';
import { castSql } from './fragments';

/** Types that round a number, or drop a clock time or an offset, each with a type that keeps it. */
const FULLER: Record<string, string> = {
  'real[]': 'numeric[]',
  'double precision[]': 'numeric[]',
  'date[]': 'timestamp[]',
  'timestamp without time zone[]': 'timestamptz[]',
  'time without time zone': 'timetz',
};

/** True where a cast to the field's type would cut or round the text `value`. Null if it never does. */
export async function isCutSql(tx: Transaction, { baseType }: Field, value: Sql): Promise<Sql | null> {
  const stored = castSql(value, { sqlType: baseType });
  if (baseType === 'money') {
    return sql`case when ${value} ~ '^-?[0-9]+[.][0-9]+$' then ${stored}::numeric <> ${value}::numeric end`;
  }
  let fuller = FULLER[baseType.replace(/\(.*\)/, '')];
  if (baseType.includes('(')) {
    fuller ??= (await tx.one<{ name: string }>(sql`select format_type(${baseType}::regtype, -1) as name`)).name;
  }
  return fuller === undefined ? null : sql`${stored}::text::${trusted(fuller)} <> ${value}::${trusted(fuller)}`;
}
