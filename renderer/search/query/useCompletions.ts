import { type Subject, subjectName, subjectNamed } from '../../../shared/query/fields';
import { foldTag, foldWords } from '../../../shared/query/fold';
import { writeValue, writeWord } from '../../../shared/query/write';
import type { Table } from '../../../shared/tables';
import { formatCount } from '../../../shared/wording';
import { usePaths } from '../../session/search-paths';
import { recentQueries } from '../../session/search-recent';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { type Completion, phrasesAt, type Spot, wordsFor } from './completion';

const VALUES_DELAY_MS = 120;
const MOST_VALUES = 8;

/** The field or path whose value is being typed after a colon. */
function subjectAt(table: Table, spot: Spot | null | undefined): Subject | undefined {
  const named = spot?.term?.operator === ':' ? spot.term.field : null;
  return named ? subjectNamed(table.fields, named.text) : undefined;
}

/** The tags that complete `spot.typed`. An answer to earlier typing stays for as far as it still fits. */
function useTags(table: Table, at: Spot | null | undefined): Completion[] {
  const field = subjectAt(table, at)?.field;
  const spot = at && (!at.term || field?.type === 'text[]') ? at : null;
  const input = spot && {
    table: refOf(table),
    field: field?.name,
    prefix: spot.typed,
    limit: spot.typed === '' ? 5 : 8,
  };
  const { data = [] } = useCall('search.tags', input);
  if (!spot) return [];
  const { start, end } = spot;
  const write = spot.term ? writeValue : writeWord;
  return data
    .filter(({ tag }) => foldTag(tag).includes(foldWords(spot.typed).trimStart()))
    .map(({ tag, count }) => ({
      start,
      end,
      kind: 'tag',
      label: tag,
      hint: formatCount(count),
      text: `${write(tag)} `,
    }));
}

/** The commonest values of a text field or a path that contain `spot.typed`, and first those that start so. */
function useValues(table: Table, spot: Spot | null): Completion[] {
  const subject = subjectAt(table, spot);
  const hasValues =
    spot && subject && (subject.path || subject.field.type === 'text' || subject.field.type === 'boolean');
  const input = hasValues
    ? {
        ...{ table: refOf(table), search: { query: '' }, field: subjectName(subject), limit: MOST_VALUES },
        containing: subject.field.type === 'boolean' ? '' : spot.typed,
      }
    : null;
  const { data } = useCall('search.values', input, { delay: VALUES_DELAY_MS });
  const term = spot?.term;
  if (!term || !input || !data) return [];
  const placeIn = (label: string): number => foldTag(label).indexOf(foldTag(spot.typed));
  return data.bars
    .filter(({ label, query }) => query.startsWith(`${writeWord(input.field)}:`) && placeIn(label) >= 0)
    .sort((a, b) => Math.sign(placeIn(a.label)) - Math.sign(placeIn(b.label)))
    .map(({ label, count, query }) => ({
      start: term.start,
      end: term.end,
      kind: 'value',
      label,
      hint: formatCount(count),
      text: `${query} `,
    }));
}

/** Between two words there is too much to offer, so unless the user `asked`, only the rest of a tag is. */
export function useCompletions(table: Table, draft: string, spot: Spot | null, asked: boolean): Completion[] {
  const [longest, longer, long] = spot ? phrasesAt(spot) : [];
  const phrases = [...useTags(table, longest), ...useTags(table, longer), ...useTags(table, long)];
  const tags = useTags(table, spot);
  const values = useValues(table, spot);
  const paths = usePaths(table) ?? [];
  if (!spot) return [];
  const isBetweenWords = !asked && !spot.term && spot.typed === '';
  // A tag is offered once, in place of as many words as it completes.
  const ofLastWord =
    phrases.length > 0 ? tags.filter(({ label }) => foldTag(label).startsWith(foldTag(spot.typed))) : tags;
  const allTags = [...phrases, ...(isBetweenWords ? [] : ofLastWord)].filter(
    ({ label }, position, all) => all.findIndex((other) => other.label === label) === position,
  );
  if (isBetweenWords) return allTags;
  const recent = (draft === '' ? recentQueries(table) : []).map(
    (query): Completion => ({ start: 0, end: 0, kind: 'recent', label: query, hint: 'recent', text: `${query} ` }),
  );
  return [...recent, ...allTags, ...values, ...wordsFor(table, paths, spot)];
}
