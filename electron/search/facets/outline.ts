import type { JsonPath, Outline } from '../../../shared/search';
import type { Field } from '../../../shared/tables';
import { join, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { SearchContext } from '../conditions/context';
import { readPaths, SAMPLE } from '../query/paths';

const MOST_FIELDS = 100;
const MOST_CATEGORIES = 25;

/** Every path of the table's JSON fields that its first rows show. */
export async function readAllPaths(context: SearchContext): Promise<JsonPath[]> {
  const paths: JsonPath[] = [];
  for (const field of context.table.fields)
    if (field.type === 'jsonb') paths.push(...(await readPaths(context, field)));
  return paths;
}

interface Variety {
  name: string;
  known: number;
  distinct: number;
}

/** A few values that each come up again and again, on most rows. */
function isCategory({ known, distinct }: Variety, rows: number): boolean {
  return distinct > 1 && distinct <= MOST_CATEGORIES && known >= distinct * 2 && known * 2 >= rows;
}

function isMeasure({ type, name }: Field, { known, distinct }: Variety): boolean {
  const isId = type === 'bigint' && (/(^|_)id$/i.test(name) || (distinct === known && known > MOST_CATEGORIES));
  return ['bigint', 'numeric', 'date', 'timestamp', 'timestamptz'].includes(type) && distinct > 1 && !isId;
}

/** Which fields tell the most about a table at a glance, to judge by its first rows. */
export async function readOutline(context: SearchContext): Promise<Outline> {
  const { tx, table } = context;
  const fields = table.fields.filter(({ type }) => type !== 'text[]' && type !== 'jsonb').slice(0, MOST_FIELDS);
  const pairs = fields.map(
    (field) => sql`array[count(${columnSql(field)}), count(distinct ${columnSql(field)}::text collate "C")]`,
  );
  const { rows, counts } = await tx.one<{ rows: number; counts: number[][] }>(sql`
    select count(*) as rows, to_json(array[${join(pairs)}]::bigint[]) as counts
    from (select * from ${aliasedSql(table)} limit ${SAMPLE.cells}) t`);
  const varieties = fields.map((field, position) => {
    const [known = 0, distinct = 0] = counts[position] ?? [];
    return { field, name: field.name, known, distinct };
  });
  const plain = varieties.filter(({ field }) => ['text', 'boolean', 'other'].includes(field.type));
  const paths = (await readAllPaths(context)).filter(({ kind }) => kind === 'text');
  return {
    categories: [...plain, ...paths].filter((each) => isCategory(each, rows)).map(({ name }) => name),
    measures: varieties.filter((each) => isMeasure(each.field, each)).map(({ name }) => name),
  };
}
