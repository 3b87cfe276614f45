import { TagwellError } from '../../../shared/errors';
import { type Subject, subjectName } from '../../../shared/query/fields';
import { plainValuesIn } from '../../../shared/query/json-values';
import type { JsonPath } from '../../../shared/search';
import type { Field } from '../../../shared/tables';
import { listed, quoted } from '../../../shared/wording';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { SearchContext } from '../conditions/context';
import { itemsAtSql } from '../conditions/path-conditions';

export const SAMPLE = { cells: 1000, characters: 4_000_000 };
const MOST_PATHS = 200;

/** The first known cells of a field among the rows that pass `where`, as text. Long cells make the sample smaller. */
export async function sampleCells(
  { tx, table }: SearchContext,
  field: Field,
  where: Sql = sql`true`,
): Promise<string[]> {
  const text = sql`${columnSql(field)}::text`;
  const query = sql`select ${text} from ${aliasedSql(table)}
    where ${columnSql(field)} is not null and (${where}) limit ${SAMPLE.cells}`;
  const cells: string[] = [];
  let characters = 0;
  for await (const batch of tx.batches<[string]>(query, 100)) {
    for (const [cell] of batch) {
      cells.push(cell);
      characters += cell.length;
    }
    if (characters > SAMPLE.characters) break;
  }
  return cells;
}

function kindOf(texts: readonly string[]): JsonPath['kind'] {
  if (texts.every((text) => /^-?\d+(\.\d+)?$/.test(text))) return 'number';
  return texts.every((text) => /^\d{4}-\d\d-\d\d/.test(text)) ? 'date' : 'text';
}

/** The paths at which the first cells of a JSON field have plain values, the commonest first. */
export async function readPaths(context: SearchContext, field: Field): Promise<JsonPath[]> {
  const byName = new Map<string, { texts: string[]; cells: Set<number> }>();
  for (const [position, json] of (await sampleCells(context, field)).entries()) {
    for (const { path, text } of plainValuesIn(json)) {
      const name = subjectName({ field, path });
      const found = byName.get(name) ?? { texts: [], cells: new Set() };
      byName.set(name, found);
      found.texts.push(text);
      found.cells.add(position);
    }
  }
  return [...byName]
    .sort(([, a], [, b]) => b.cells.size - a.cells.size)
    .slice(0, MOST_PATHS)
    .map(([name, { texts, cells }]) => ({
      name,
      field: field.name,
      kind: kindOf(texts),
      known: cells.size,
      distinct: new Set(texts).size,
    }));
}

/** Throws if a path is of no use for counting, though others of its field are. */
export async function assertHasPlainValues(context: SearchContext, { field, path }: Subject): Promise<void> {
  const hasSome = sql`exists (select from ${itemsAtSql(field, path ?? [])} items)`;
  if ((await context.tx.rows(sql`select from ${aliasedSql(context.table)} where ${hasSome} limit 1`)).length > 0)
    return;
  const names = (await readPaths(context, field)).map(({ name }) => name);
  if (names.length === 0) return;
  const name = quoted(subjectName({ field, path: path?.length ? path : null }));
  throw new TagwellError('not-found', `No row has a plain value at ${name}.`, `Choose among ${listed(names)}.`);
}
