import { fieldNamed } from '../../shared/query/fields';
import { fold } from '../../shared/query/fold';
import { writeTerm, writeValue, writeWord } from '../../shared/query/write';
import type { Table } from '../../shared/tables';
import { formatCount } from '../../shared/wording';
import { recentQueries } from '../session/search-recent';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { type Completion, type Spot, wordsFor } from './completion';

const VALUES_DELAY_MS = 120;

/** The tags that complete `spot.typed`. An answer to earlier typing stays for as far as it still fits. */
function useTags(table: Table, spot: Spot | null, field?: string): Completion[] {
  const input = spot && { table: refOf(table), field, prefix: spot.typed, limit: spot.typed === '' ? 5 : 8 };
  const { data = [] } = useCall('search.tags', input);
  if (!spot) return [];
  const write = spot.term ? writeValue : writeWord;
  return data
    .filter(({ tag }) => fold(tag).includes(fold(spot.typed)))
    .map(({ tag, count }) => ({ ...spot, kind: 'tag', label: tag, hint: formatCount(count), text: `${write(tag)} ` }));
}

/** The commonest values of a text field that start with `spot.typed`. */
function useValues(table: Table, spot: Spot | null, field = ''): Completion[] {
  const input = spot && { table: refOf(table), field, search: { query: `${writeTerm(spot.typed, field)}*` } };
  const { data } = useCall('search.profile', input, { delay: VALUES_DELAY_MS });
  const term = spot?.term;
  if (!term || !data) return [];
  return data.bars.flatMap(({ label, count, query }) => {
    if (!query?.startsWith(`${writeWord(field)}:`) || !fold(label).startsWith(fold(spot.typed))) return [];
    return { start: term.start, end: term.end, kind: 'value', label, hint: formatCount(count), text: `${query} ` };
  });
}

/** `martial ar` may be the start of one tag. */
function phraseAt(spot: Spot | null): Spot | null {
  const first = spot?.before;
  if (!spot || spot.term || first?.kind !== 'term' || first.field || first.value.quoted) return null;
  return { start: first.start, end: spot.end, typed: `${first.value.text} ${spot.typed}` };
}

/** Between two words there is too much to offer, so unless the user `asked`, only the rest of a tag is. */
export function useCompletions(table: Table, draft: string, spot: Spot | null, asked: boolean): Completion[] {
  const named = spot?.term?.operator === ':' ? spot.term.field : null;
  const field = named ? fieldNamed(table.fields, named.text) : undefined;
  const phrases = useTags(table, phraseAt(spot));
  const tags = useTags(table, !spot?.term || field?.type === 'text[]' ? spot : null, field?.name);
  const values = useValues(table, field?.type === 'text' || field?.type === 'boolean' ? spot : null, field?.name);
  if (!spot) return [];
  if (!asked && !spot.term && spot.typed === '') return phrases;
  const recent = (draft === '' ? recentQueries(table) : []).map(
    (query): Completion => ({ ...spot, kind: 'recent', label: query, hint: 'recent', text: `${query} ` }),
  );
  const others = tags.filter(({ label }) => !phrases.some((phrase) => phrase.label === label));
  return [...recent, ...phrases, ...others, ...values, ...wordsFor(table, spot)];
}
