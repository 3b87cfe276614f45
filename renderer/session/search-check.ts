import { fieldNamed } from '../../shared/query/fields';
import { fold } from '../../shared/query/fold';
import { parseQuery, termsOf } from '../../shared/query/parse';
import { keywordOf, tokenize } from '../../shared/query/tokens';
import type { Table } from '../../shared/tables';
import { call } from '../api';
import { displayZone } from './preferences';
import { refOf } from './tables';

/** Throws or rejects with a query's mistake. Tags alone need no word from the database, and then it answers at once. */
export function checkQuery(table: Table, query: string, signal: AbortSignal): Promise<void> | null {
  if (!termsOf(parseQuery(query)).some(({ term }) => term.field)) return null;
  return call('search.check', { table: refOf(table), search: { query, zone: displayZone() } }, { signal });
}

/** What would make a prefix of the draft's last word, if that is not a tag but the start of one. */
export async function impliedEnding(table: Table, draft: string, signal: AbortSignal): Promise<string> {
  const [last, before] = tokenize(draft).reverse();
  if (last?.kind !== 'term' || last.end < draft.length || before?.kind === 'not' || keywordOf(last)) return '';
  const { text, quoted, unclosed, isPrefix } = last.value;
  const field = last.field ? fieldNamed(table.fields, last.field.text) : undefined;
  if (text === '' || isPrefix || (quoted && !unclosed) || last.operator !== ':') return '';
  if (last.field && field?.type !== 'text[]') return '';
  const input = { table: refOf(table), field: field?.name, prefix: text, limit: 1 };
  const [nearest] = await call('search.tags', input, { signal });
  const found = fold(nearest?.tag ?? '');
  if (!found.startsWith(fold(text))) return '';
  return (unclosed ? '"' : '') + (found === fold(text) ? '' : '*');
}
