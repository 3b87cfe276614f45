import { foldTag } from '../../shared/query/fold';
import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { keeper } from '../postgres/kept';
import { join, type Sql, sql } from '../postgres/sql';
import { countTagsSql } from './tag-index';
import type { TagState } from './tag-state';

/** One exact way in which one field writes a tag. */
export interface Spelling {
  field: string;
  tag: string;
  rows: number;
}

/** Every tag of some list fields by its `foldTag`, with the commonest spelling first. */
export type Vocabulary = ReadonlyMap<string, readonly [Spelling, ...Spelling[]]>;

const kept = keeper<Vocabulary>(12);

function spellingsSql(table: Table, field: string, state: TagState): Sql {
  if (!state.counted.includes(field)) return sql`select ${field}::text, * from (${countTagsSql(table, field)}) counts`;
  return sql`
    select field, tag, sum(delta)::bigint from tagwell.tag_counts where table_id = ${table.id} and field = ${field}
    group by field, tag having sum(delta) > 0`;
}

async function load(tx: Transaction, table: Table, fields: readonly string[], state: TagState): Promise<Vocabulary> {
  const vocabulary = new Map<string, [Spelling, ...Spelling[]]>();
  const all = join(
    fields.map((field) => spellingsSql(table, field, state)),
    ' union all ',
  );
  for await (const batch of tx.batches<[string, string, number]>(all, 10_000)) {
    for (const [field, tag, rows] of batch) {
      const key = foldTag(tag);
      const others = vocabulary.get(key);
      if (!others) vocabulary.set(key, [{ field, tag, rows }]);
      else if (rows > others[0].rows) others.unshift({ field, tag, rows });
      else others.push({ field, tag, rows });
    }
  }
  return vocabulary;
}

/** Comes from the dictionary where there is one, and from the rows otherwise. It is kept for as long as it is true. */
export async function readVocabulary(
  tx: Transaction,
  table: Table,
  fields: readonly string[],
  state: TagState,
): Promise<Vocabulary> {
  if (fields.length === 0) return new Map();
  const version = fields.every((field) => state.counted.includes(field)) ? state.dictionaryVersion : state.rowsVersion;
  const key = JSON.stringify([table.schema, table.name, fields]);
  return kept(tx.database, key, version, () => load(tx, table, fields, state));
}

/** The most rows that can hold these spellings: a row may hold several. */
export function rowsAtMost(spellings: readonly Spelling[]): number {
  return spellings.reduce((sum, { rows }) => sum + rows, 0);
}
