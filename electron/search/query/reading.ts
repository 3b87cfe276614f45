import { fieldNamed } from '../../../shared/query/fields';
import { type Reading, readDraft } from '../../../shared/query/reading';
import { tokenize } from '../../../shared/query/tokens';
import type { Vocabulary } from '../../tag-index/vocabulary';
import type { SearchContext } from '../conditions/context';

/** Reads what a user typed into the window against the tags that the table has. */
export async function readTyped(context: SearchContext, draft: string, isTyping: boolean): Promise<Reading> {
  const { fields } = context.table;
  const vocabularies = new Map<string | undefined, Vocabulary>();
  for (const token of tokenize(draft)) {
    if (token.kind !== 'term' || token.operator !== ':') continue;
    const list = token.field ? fieldNamed(fields, token.field.text) : undefined;
    if (!token.field || list?.type === 'text[]') vocabularies.set(list?.name, await context.vocabulary(list?.name));
  }
  const has = (key: string, field?: string): boolean =>
    vocabularies
      .get(field)
      ?.get(key)
      ?.some((spelling) => field === undefined || spelling.field === field) ?? false;
  const hasStart = (start: string, field?: string): boolean => {
    for (const key of vocabularies.get(field)?.keys() ?? []) if (key.startsWith(start) && has(key, field)) return true;
    return false;
  };
  return readDraft(draft, fields, { has, hasStart }, isTyping);
}
