import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { isBareTag, tokenize } from '../../shared/query/tokens';
import type { Search } from '../../shared/rows';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { setInText, setQuery, showSearch, useSearch } from '../session/search';
import { refOf, useTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, EmptyState, Spinner } from '../ui';
import { QueryMarks } from './query/QueryMarks';

const SUGGESTIONS_DELAY_MS = 200;

function explain({ fields, label }: Table, { query, inText }: Search): string {
  const hasBareWord = tokenize(query).some((token) => token.kind === 'term' && isBareTag(token));
  if (!inText && /^~\S+$/.test(query)) return 'No field of any row contains this text.';
  if (!inText && !hasBareWord) return 'No row passes every part of the query.';
  if (!fields.some(({ isTagField }) => isTagField)) {
    return `${label} has no tag field, so there are no tags to find.`;
  }
  if (inText) return `No row ${query === '' ? '' : 'that fits the query '}has a tag that appears in the text.`;
  return 'No row has all the tags and passes the rest of the query.';
}

/** Shown in place of the rows when a search finds none. */
export function NoResults(): ReactNode {
  const table = useTables((state) => state.current);
  const search = useSearch((state) => state.search);
  const input = table && { table: refOf(table), search };
  const { data, stale, loading } = useCall('search.suggestions', input, {
    delay: SUGGESTIONS_DELAY_MS,
    afterRows: true,
  });
  if (!table) return null;
  const actions = (
    <>
      {search.inText?.substring === false && (
        <Button onPress={() => setInText({ substring: true })}>Match inside words too</Button>
      )}
      <Button onPress={() => showSearch({ query: '' })}>Show all rows</Button>
    </>
  );
  return (
    <EmptyState icon={SearchX} title="No rows match" action={actions}>
      <p>{explain(table, search)}</p>
      <div className="suggestions">
        {loading && <Spinner label="Looking for near matches" />}
        {!stale &&
          data?.map(({ query, reason, count }) => (
            <button key={query} type="button" className="suggestion" onClick={() => setQuery(query)}>
              <span className="query-sample truncate">
                <QueryMarks query={query} table={table} />
              </span>{' '}
              <span className="numeric">{plural(count, 'row')}</span> <span className="small">{reason}</span>
            </button>
          ))}
      </div>
    </EmptyState>
  );
}
