import { queryError } from '../../../shared/query/parse';
import { type Keyword, type Operator, rangeEnds, type Term } from '../../../shared/query/tokens';
import type { Field, KeyPath } from '../../../shared/tables';
import { decimalText, fitsNumeric, readDecimal, reduced } from '../../../shared/types/numbers';
import { quoted } from '../../../shared/wording';
import { join, type Sql, sql, trusted } from '../../postgres/sql';
import { columnSql } from '../../tables/fragments';
import type { SearchContext } from './context';
import { anyMatchSql, textPattern } from './text-match';
import { PERIOD } from './value-conditions';

/** Each step opens one level of lists within lists, and leaves any other value as it is. */
const THROUGH_LISTS = '[*]'.repeat(8);

/** Every JSON value at a path. The path is a parameter, like any other text of the user's. */
function valuesAtSql(field: Field, path: KeyPath, ending: string): Sql {
  const steps = path.map((key) => `${THROUGH_LISTS}.${JSON.stringify(key)}`).join('');
  return sql`jsonb_path_query(${columnSql(field)}::jsonb, ${`lax $${steps}${ending}`}::jsonpath) as found (value)`;
}

/** `18.0` is spelled `18`. Without the offset, Postgres would work the text out again for each test of it. */
function plainValuesSql(values: Sql): Sql {
  return sql`lateral (
    select case jsonb_typeof(found.value) when 'number' then trim_scale(found.value::numeric)::text
      else found.value #>> '{}' end
    from ${values} where jsonb_typeof(found.value) in ('string', 'number', 'boolean') offset 0)`;
}

/** A subquery for the text of each plain value that the row `t` has at a path. */
export function itemsAtSql(field: Field, path: KeyPath): Sql {
  return plainValuesSql(valuesAtSql(field, path, THROUGH_LISTS));
}

/** The same for the plain values at any depth beneath a path. Keys are not among them. */
export function itemsUnderSql(field: Field, path: KeyPath): Sql {
  return plainValuesSql(valuesAtSql(field, path, '.**'));
}

/** The number that `items.item` spells, or null. Files often put their numbers in quotes, and those count too. */
export const ITEM_NUMBER: Sql = sql`case when items.item ~ '^-?[0-9]+([.][0-9]+)?$' and length(items.item) < 10000
  then items.item::numeric end`;

/** `items.item` if it starts with an ISO date, or null. */
export const ITEM_DATE: Sql = sql`(case when items.item ~ '^(?!0000)[0-9]{4}-[0-9]{2}-[0-9]{2}' then items.item end collate "C")`;

/** A number as `itemsAtSql` spells it. */
export function itemNumberText(text: string): string | undefined {
  const decimal = readDecimal(text);
  return decimal && fitsNumeric(decimal) ? decimalText(reduced(decimal)) : undefined;
}

export function pathKeywordSql(field: Field, path: KeyPath, keyword: Exclude<Keyword, 'problem'>): Sql {
  const test = keyword === 'empty' ? sql`found.value in ('[]', '""', '{}')` : sql`found.value <> 'null'`;
  const some = sql`exists (select from ${valuesAtSql(field, path, '')} where ${test})`;
  return keyword === 'null' ? sql`not ${some}` : some;
}

/** Whether one and the same value passes all the limits. Null if they are neither all numbers nor all dates. */
function withinSql(field: Field, path: KeyPath, limits: [Operator, string][]): Sql | null {
  const all = (test: (sign: Sql, limit: string) => Sql): Sql => {
    const tests = limits.map(([operator, limit]) => test(trusted(operator), limit));
    return sql`(${join(tests, ' and ')})`;
  };
  const ways: Sql[] = [];
  if (limits.every(([, limit]) => itemNumberText(limit))) {
    ways.push(all((sign, limit) => sql`${ITEM_NUMBER} ${sign} ${itemNumberText(limit)}::numeric`));
  }
  if (limits.every(([, limit]) => PERIOD.test(limit))) {
    ways.push(all((sign, limit) => sql`left(${ITEM_DATE}, ${limit.length}) ${sign} ${limit}`));
  }
  if (ways.length === 0) return null;
  return sql`exists (select from ${itemsAtSql(field, path)} as items (item) where ${join(ways, ' or ')})`;
}

function rangeSql(term: Term, field: Field, path: KeyPath): Sql | null {
  const ends = term.value.quoted ? undefined : rangeEnds(term);
  if (!ends) return null;
  const limits: [Operator, string][] = [
    ['>=', ends[0]],
    ['<=', ends[1]],
  ];
  const given = limits.filter(([, limit]) => limit !== '');
  return withinSql(field, path, given);
}

/** Whether any value at a path of a JSON field passes a term that has no keyword. */
export async function pathSql(context: SearchContext, term: Term, field: Field, path: KeyPath): Promise<Sql> {
  const { operator, value } = term;
  const pattern = textPattern(term);
  if (operator === '~') return anyMatchSql(context, pattern, itemsUnderSql(field, path));
  if (operator !== ':') {
    const test = withinSql(field, path, [[operator, value.text]]);
    if (test) return test;
    const message = `${quoted(value.text)} is neither a number nor a date.`;
    throw queryError(value, message, 'Inside JSON, compare with a number such as 18, or a date such as 2024-03-26.');
  }
  const range = rangeSql(term, field, path);
  if (range) return range;
  const asTyped = await anyMatchSql(context, pattern, itemsAtSql(field, path));
  const number = value.quoted || value.isPrefix ? undefined : itemNumberText(value.text);
  if (number === undefined || number === value.text) return asTyped;
  return sql`(${asTyped} or ${await anyMatchSql(context, { ...pattern, folded: number }, itemsAtSql(field, path))})`;
}
