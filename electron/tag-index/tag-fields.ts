import { TagwellError } from '../../shared/errors';
import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { identifier, sql } from '../postgres/sql';
import { describeTable } from '../tables/describe';
import { findField } from '../tables/find';
import { regclassSql } from '../tables/fragments';
import { noteFields, registerTable } from '../tables/register';
import { createTagIndex, dropIndexes, indexTags } from './tag-index';
import { readTagState } from './tag-state';

/** Below this many rows, a search is fast without any index. */
const SMALL_TABLE = 10_000;

export async function setTagField(tx: Transaction, table: Table, name: string, isTagField: boolean): Promise<void> {
  const field = findField(table, name);
  if (field.type !== 'text[]') {
    throw new TagwellError('invalid-value', `${field.name} is not a list of text.`, 'Change its type to Tags first.');
  }
  await noteFields(tx, await registerTable(tx, table), [{ name: field.name, isTagField }]);
  await indexTags(tx, await describeTable(tx, table));
}

/** On an own table, the tag fields whose dictionary another program put out of use. On others', those with no index to use. */
async function slowFields(tx: Transaction, table: Table): Promise<{ fields: string[]; size: number }> {
  const { counted, indexes, size } = await readTagState(tx, table);
  const served = table.own ? counted : indexes.filter(({ isOutdated }) => !isOutdated).map(({ field }) => field);
  const fields = table.fields.filter(({ name, isTagField }) => isTagField && !served.includes(name));
  return { fields: fields.map(({ name }) => name), size };
}

/** The tag fields that `addTagIndex` would speed up, if that is worth it and this role may do it. */
export async function indexOffer(tx: Transaction, table: Table): Promise<string[]> {
  if (tx.database.readOnly) return [];
  const { mayIndex } = await tx.one<{ mayIndex: boolean }>(sql`
    select relkind in ('r', 'p', 'm') and not relrowsecurity and pg_has_role(relowner, 'usage') as "mayIndex"
    from pg_class where oid = ${regclassSql(table)}`);
  const { fields, size } = await slowFields(tx, table);
  return mayIndex && size >= SMALL_TABLE ? fields : [];
}

/** The one change to the structure of someone else's table, made only when the user asks for it. */
export async function addTagIndex(tx: Transaction, table: Table): Promise<void> {
  if (table.own) return indexTags(tx, table);
  const registered = { ...table, id: await registerTable(tx, table) };
  for (const field of (await slowFields(tx, registered)).fields) {
    await dropIndexes(tx, registered, (indexed) => indexed === field);
    await createTagIndex(tx, registered, sql`tagwell.trimmed_tag_keys(${identifier(field)}::text[])`);
  }
}
