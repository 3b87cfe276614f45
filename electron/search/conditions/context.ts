import type { Table } from '../../../shared/tables';
import type { Transaction } from '../../postgres/database';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql } from '../../tables/fragments';
import { readTagState, type TagState } from '../../tag-index/tag-state';
import { readVocabulary, type Vocabulary } from '../../tag-index/vocabulary';

/** A table as one call searches it. What has to be looked up is looked up once, and only if it is needed. */
export interface SearchContext {
  tx: Transaction;
  table: Table;
  tagFields: string[];
  /** The rows as `t`, and how to count them. Grouping can be given a field's counted values in place of the table. */
  source: { from: Sql; count: Sql };
  state(): Promise<TagState>;
  /** Of the tag fields, or of one list field. That of a tag field also holds the spellings of the others. */
  vocabulary(field?: string): Promise<Vocabulary>;
}

export function searchContext(tx: Transaction, table: Table): SearchContext {
  const tagFields = table.fields.filter((field) => field.isTagField).map(({ name }) => name);
  const vocabularies = new Map<string | undefined, Vocabulary>();
  let state: TagState | undefined;
  const context: SearchContext = {
    tx,
    table,
    tagFields,
    source: { from: aliasedSql(table), count: sql`count(*)` },
    async state() {
      state ??= await readTagState(tx, table);
      return state;
    },
    async vocabulary(field) {
      const other = field === undefined || tagFields.includes(field) ? undefined : field;
      const fields = other === undefined ? tagFields : [other];
      const vocabulary = vocabularies.get(other) ?? (await readVocabulary(tx, table, fields, await context.state()));
      vocabularies.set(other, vocabulary);
      return vocabulary;
    },
  };
  return context;
}
