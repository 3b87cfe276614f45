import type { Term } from '../../../shared/query/tokens';
import type { Field } from '../../../shared/tables';
import { join, type Sql, sql } from '../../postgres/sql';
import { columnSql } from '../../tables/fragments';
import { anyOf, type Condition, plainCondition } from './condition';
import type { SearchContext } from './context';
import { itemsUnderSql } from './path-conditions';
import { tagCondition } from './tag-conditions';
import { anyMatchSql, tagPattern, textMatchSql, textPattern } from './text-match';

/** Each field that is tested by itself takes dozens of parameters. More than this many share one test. */
const MOST_SEPARATE_TESTS = 20;

/** Spelling out every number and time is slow, and no use for a word. `al` is not looked for in `false`. */
function mayContain({ type }: Field, folded: string): boolean {
  if (type === 'boolean') return folded === 'true' || folded === 'false';
  return ['text', 'text[]', 'jsonb', 'other'].includes(type) || /^[\d .:+-]*$/.test(folded);
}

function textSql(field: Field): Sql {
  return sql`(${columnSql(field)}::text collate "C")`;
}

/** The rows that contain the text of `~word` in any of these fields. In JSON it is looked for in the values only. */
export async function containsCondition(
  context: SearchContext,
  term: Term,
  among: readonly Field[],
): Promise<Condition> {
  const pattern = textPattern(term);
  const fields = among.filter((field) => mayContain(field, pattern.folded));
  const plain = fields.filter(({ type }) => type !== 'text[]' && type !== 'jsonb').map(textSql);
  const tests: Sql[] = [];
  if (plain.length > MOST_SEPARATE_TESTS)
    tests.push(await anyMatchSql(context, pattern, sql`unnest(array[${join(plain)}])`));
  else for (const text of plain) tests.push(await textMatchSql(context, pattern, text));
  for (const field of fields.filter(({ type }) => type === 'jsonb')) {
    tests.push(await anyMatchSql(context, pattern, itemsUnderSql(field, [])));
  }
  const lists = fields.filter(({ type }) => type === 'text[]').map(({ name }) => name);
  const inLists = lists.length > 0 ? [await tagCondition(context, lists, tagPattern(term))] : [];
  return anyOf([...inLists, ...tests.map(plainCondition)]);
}
