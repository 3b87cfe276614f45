import { subjectName } from '../../../shared/query/fields';
import { plainValuesIn } from '../../../shared/query/json-values';
import { parseQuery, termsOf } from '../../../shared/query/parse';
import type { Term } from '../../../shared/query/tokens';
import type { FoundIn } from '../../../shared/search';
import type { Field } from '../../../shared/tables';
import { join, type Sql, sql } from '../../postgres/sql';
import { aliasedSql } from '../../tables/fragments';
import { containsCondition } from '../conditions/anywhere';
import { anyOf, type Condition } from '../conditions/condition';
import { namesFieldIn } from '../conditions/subjects';
import { matchesPattern, textPattern } from '../conditions/text-match';
import type { Filter } from '../query/filter';
import { sampleCells } from '../query/paths';

/** The first rows found are enough to say where the matches are. */
const ROWS_LOOKED_AT = 1000;
const MOST_TERMS = 3;

async function containsAnySql(filter: Filter, terms: readonly Term[], field: Field): Promise<Sql> {
  const parts: Condition[] = [];
  for (const term of terms) parts.push(await containsCondition(filter, term, [field]));
  return anyOf(parts).rowwise;
}

async function matchingPaths(filter: Filter, terms: readonly Term[], field: Field, test: Sql): Promise<string[]> {
  const cells = await sampleCells(filter, field, sql`(${filter.condition.indexed}) and ${test}`);
  const patterns = terms.map(textPattern);
  const names = cells
    .flatMap(plainValuesIn)
    .filter(({ text }) => patterns.some((pattern) => matchesPattern(pattern, text)))
    .map(({ path }) => subjectName({ field, path: path.length > 0 ? path : null }));
  return [...new Set(names)];
}

/** The fields and paths in which the rows of a search contain its `~words`, the commonest first. */
export async function whereTextIsFound(filter: Filter, query: string): Promise<FoundIn[]> {
  const { tx, table, condition } = filter;
  const terms = termsOf(parseQuery(query, namesFieldIn(table)))
    .flatMap(({ term, negated }) => (!negated && !term.field && term.operator === '~' ? term : []))
    .slice(0, MOST_TERMS);
  if (terms.length === 0) return [];
  const tests: { field: Field; test: Sql }[] = [];
  for (const field of table.fields) tests.push({ field, test: await containsAnySql(filter, terms, field) });
  const { counts } = await tx.one<{ counts: number[] }>(sql`
    select to_json(array[${join(tests.map(({ test }) => sql`count(*) filter (where ${test})`))}]::bigint[]) as counts
    from (select * from ${aliasedSql(table)} where ${condition.indexed} limit ${ROWS_LOOKED_AT}) t`);
  const found = tests
    .map((each, position) => ({ ...each, count: counts[position] ?? 0 }))
    .filter(({ count }) => count > 0);
  const foundIn: FoundIn[] = [];
  for (const { field, test } of found.sort((a, b) => b.count - a.count)) {
    const names = field.type === 'jsonb' ? await matchingPaths(filter, terms, field, test) : [field.name];
    foundIn.push(...names.map((name) => ({ name, field: field.name })));
  }
  return foundIn;
}
