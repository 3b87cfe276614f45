import type { Field } from '../../../shared/tables';
import { holdsField, type Selection, select } from '../../tag-index/memory/answers';
import { memoryIndexOf } from '../../tag-index/memory/cache';
import type { Filter } from './filter';

/** The rows of a search in the index in memory, if that can tell them and knows `fields`. Otherwise SQL has to answer. */
export async function selectInMemory(filter: Filter, fields: readonly Field[] = []): Promise<Selection | null> {
  const { tx, table, condition } = filter;
  if (
    !condition.tags ||
    !table.own ||
    fields.some(({ type, isTagField }) => type === 'jsonb' || type === 'other' || (type === 'text[]' && !isTagField))
  )
    return null;
  const index = await memoryIndexOf(
    tx,
    table,
    await filter.state(),
    fields.filter(({ isTagField }) => !isTagField),
  );
  return index && fields.every(({ name }) => holdsField(index, name)) ? select(index, condition.tags) : null;
}
