import { X } from 'lucide-react';
import { Fragment, type ReactNode, useMemo } from 'react';
import { describeQuery } from '../../../shared/query/describe';
import { partsOf } from '../../../shared/query/edit';
import { namesFieldOf } from '../../../shared/query/fields';
import type { Way } from '../../../shared/query/reading';
import type { Row } from '../../../shared/rows';
import type { Table } from '../../../shared/tables';
import { formatCount, shorten } from '../../../shared/wording';
import { useShownFields } from '../../session/columns';
import { runCommand } from '../../session/commands';
import { useResults } from '../../session/results';
import { editQuery, takeOtherReading, useSearch } from '../../session/search';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Button } from '../../ui';

/** The rows and their count go first. */
const FOUND_IN_DELAY_MS = 300;
const MOST_LISTED = 4;
const MOST_PARTS = 30;

const OTHER_WAYS: Record<Way['as'], string> = {
  tags: 'Search the tags instead',
  text: 'Search all text instead',
  phrase: 'Search for the exact phrase',
};

/** The list fields in which the rows on show have a tag that the search matched. */
function useListsWithMatches(): string[] {
  const table = useResults(({ shown }) => shown?.table);
  const pages = useResults((results) => results.pages);
  return useMemo(() => {
    const rows = [...pages.values()].flat().filter(({ matchedTags }) => matchedTags.length > 0);
    const hasMatch = ({ cells, matchedTags }: Row, position: number): boolean => {
      const cell = cells[position];
      return Array.isArray(cell) && matchedTags.some((tag) => cell.includes(tag));
    };
    return (
      table?.fields.filter((_, position) => rows.some((row) => hasMatch(row, position))).map(({ name }) => name) ?? []
    );
  }, [table, pages]);
}

/** Where the rows contain the text that was looked for, and the hidden fields with a matching tag. A click shows one. */
function FoundInFields({ table }: { table: Table }): ReactNode {
  const search = useSearch((state) => state.search);
  const input = search.query.includes('~') ? { table: refOf(table), search } : null;
  const { data, stale } = useCall('search.foundIn', input, { delay: FOUND_IN_DELAY_MS, afterRows: true });
  const shown = useShownFields(table);
  const isHidden = (field: string): boolean => !shown.some(({ name }) => name === field);
  const ofText = stale ? [] : (data ?? []);
  const ofTags = useListsWithMatches().filter((field) => isHidden(field) && !ofText.some(({ name }) => name === field));
  const found = [...ofText, ...ofTags.map((field) => ({ name: field, field }))];
  if (found.length === 0) return null;
  // The grid shows where the other matches are, so those in hidden fields are named first.
  const listed = found.toSorted((a, b) => Number(isHidden(b.field)) - Number(isHidden(a.field)));
  return (
    <span className="muted">
      Found in{' '}
      {listed.slice(0, MOST_LISTED).map(({ name, field }, position) => (
        <Fragment key={name}>
          {position > 0 && ', '}
          <Button variant="link" title={`Show ${field}`} onPress={() => runCommand('show-field', { field })}>
            {shorten(name, 40)}
            {isHidden(field) && ' (hidden)'}
          </Button>
        </Fragment>
      ))}
      {listed.length > MOST_LISTED && ` and ${formatCount(listed.length - MOST_LISTED)} more`}
    </span>
  );
}

/** The search in plain words. Each part can be taken out, and typed words can be taken the other way. */
export function QueryLine({ table }: { table: Table }): ReactNode {
  const query = useSearch((state) => state.search.query);
  const reading = useSearch((state) => state.reading);
  const parts = useMemo(() => partsOf(query, namesFieldOf(table.fields)), [query, table]);
  if (parts.length === 0) return null;
  const other = reading?.other;
  const remove = (position: number): void =>
    editQuery((now) => partsOf(now, namesFieldOf(table.fields))[position]?.without() ?? now);
  return (
    <section className="query-line" aria-label="What the search finds">
      {[...parts.slice(0, MOST_PARTS).entries()].map(([position, { part }]) => {
        const words = shorten(describeQuery(part, table.fields), 500);
        return (
          <span key={position} className="tag" title={words}>
            <span className="truncate">{words}</span>
            <button type="button" aria-label={`Remove: ${shorten(words)}`} onClick={() => remove(position)}>
              <X size={12} aria-hidden />
            </button>
          </span>
        );
      })}
      {parts.length > MOST_PARTS && <span className="muted">and {formatCount(parts.length - MOST_PARTS)} more</span>}
      <FoundInFields table={table} />
      <span className="spacer" />
      {other && (
        <Button variant="link" title={other.query} onPress={() => takeOtherReading(other.as)}>
          {reading.as === 'phrase' ? 'Search for each word' : OTHER_WAYS[other.as]}
        </Button>
      )}
    </section>
  );
}
