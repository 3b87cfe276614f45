import type { JsonPath, Outline } from '../../../shared/search';
import type { FieldType } from '../../../shared/tables';
import { join, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { SearchContext } from '../conditions/context';
import { readPaths, SAMPLE } from '../query/paths';

const MOST_FIELDS = 100;
const MOST_CATEGORIES = 25;
const ID_NAME = /(^|_)(id|key|code|zip|phone)$/i;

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

function isMeasure(type: FieldType, { name, known, distinct }: Variety): boolean {
  const isId = type === 'bigint' && (ID_NAME.test(name) || (distinct === known && known > MOST_CATEGORIES));
  return ['bigint', 'numeric', 'date', 'timestamp', 'timestamptz'].includes(type) && distinct > 1 && !isId;
}

/** `004` is a code, and would lose its zeros. */
const NUMBER = '^ *-?(0|[1-9][0-9]*)([.][0-9]+)? *$';

/** Which fields tell the most about a table at a glance, to judge by its first rows. */
export async function readOutline(context: SearchContext): Promise<Outline> {
  const { tx, table } = context;
  const fields = table.fields.filter(({ type }) => type !== 'text[]' && type !== 'jsonb').slice(0, MOST_FIELDS);
  const tallies = fields.map((field) => {
    const text = sql`${columnSql(field)}::text collate "C"`;
    return sql`array[count(${text}), count(distinct ${text}), count(*) filter (where ${text} ~ ${NUMBER})]`;
  });
  const { rows, counts } = await tx.one<{ rows: number; counts: number[][] }>(sql`
    select count(*) as rows, to_json(array[${join(tallies)}]::bigint[]) as counts
    from (select * from ${aliasedSql(table)} limit ${SAMPLE.cells}) t`);
  const varieties = fields.map(({ name, type }, position) => {
    const [known = 0, distinct = 0, numbers = 0] = counts[position] ?? [];
    return { name, type, known, distinct, numbers };
  });
  const plain = varieties.filter(({ type }) => ['text', 'boolean', 'other'].includes(type));
  const paths = (await readAllPaths(context)).filter(({ kind }) => kind === 'text');
  const namesOf = (some: readonly Variety[]): string[] => some.map(({ name }) => name);
  return {
    categories: namesOf([...plain, ...paths].filter((each) => isCategory(each, rows))),
    measures: namesOf(varieties.filter((each) => isMeasure(each.type, each))),
    numbersAsText: namesOf(
      plain.filter((each) => each.type === 'text' && each.numbers > each.known * 0.9 && !ID_NAME.test(each.name)),
    ),
  };
}
