import { Settings2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { foldTag } from '../../../shared/query/fold';
import { parseQuery, termsOf } from '../../../shared/query/parse';
import { keywordOf } from '../../../shared/query/tokens';
import type { Facet, TagCount } from '../../../shared/search';
import type { Field, Table } from '../../../shared/tables';
import { formatCount } from '../../../shared/wording';
import { call } from '../../api';
import { runCommand } from '../../session/commands';
import { tagState, toggleTag, useSearch } from '../../session/search';
import { refOf, refreshTables } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Button, classes, FailureNote, IconButton, Menu, type MenuEntry, Spinner } from '../../ui';
import { CountRow } from './CountRow';

/** The first page of rows goes first. */
const FACETS_DELAY_MS = 120;
const LIMITS = { few: 5, usual: 10, more: 100, most: 1000 };

/** Makes a list count as tags, or no longer. */
export async function toggleTagField(table: Table, { name, isTagField }: Field): Promise<void> {
  await call('search.setTagField', { table: refOf(table), field: name, isTagField: !isTagField });
  await refreshTables();
}

function tagMenu(table: Table): MenuEntry[] {
  const choices = table.fields
    .filter(({ type }) => type === 'text[]')
    .map((field) => ({
      label: `Search ${field.name} as tags`,
      isChecked: field.isTagField,
      onAction: () => toggleTagField(table, field),
    }));
  return [
    ...choices,
    'separator',
    !table.readOnlyReason && { label: 'Clean tags…', onAction: () => runCommand('fix.clean-tags') },
  ];
}

/** An excluded tag is on none of the rows, but stays in the list so that a click can take it back. */
function excludedTags(query: string, { field, tags }: Facet, isFirst: boolean): TagCount[] {
  const listed = new Set(tags.map(({ tag }) => foldTag(tag)));
  const names = termsOf(parseQuery(query))
    .filter(({ term, negated }) => negated && term.operator === ':' && !term.value.isPrefix && !keywordOf(term))
    .filter(({ term }) => (term.field ? term.field.text === field : isFirst) && !listed.has(foldTag(term.value.text)))
    .map(({ term }) => term.value.text);
  return [...new Set(names)].map((tag) => ({ tag, count: 0 }));
}

function FacetList(props: { facet: Facet; query: string; isFirst: boolean; isNamed: boolean }): ReactNode {
  const { facet, query, isFirst, isNamed } = props;
  const { field, tags } = facet;
  const rows = [...tags, ...excludedTags(query, facet, isFirst)];
  if (rows.length === 0) return null;
  return (
    <>
      {isNamed && <h3 className="summary-note small truncate">{field}</h3>}
      <ul aria-label={field}>
        {rows.map(({ tag, count }) => (
          <CountRow
            key={tag}
            label={tag}
            count={count}
            most={tags[0]?.count ?? 1}
            state={tagState(query, tag, field)}
            onToggle={(exclude) => toggleTag(tag, { field, exclude })}
          />
        ))}
      </ul>
    </>
  );
}

/** The tags among the current rows, by field. */
export function Facets({ table }: { table: Table }): ReactNode {
  const search = useSearch((state) => state.search);
  const isSeveral = table.fields.filter(({ isTagField }) => isTagField).length > 1;
  const [longer, setLonger] = useState<number | null>(null);
  const limit = longer ?? (isSeveral ? LIMITS.few : LIMITS.usual);
  const input = { table: refOf(table), search, limit };
  const { data, stale, loading, failure, reload } = useCall('search.facets', input, {
    delay: FACETS_DELAY_MS,
    afterRows: true,
  });
  const unlisted = data?.reduce((sum, { tags, distinct }) => sum + distinct - tags.length, 0) ?? 0;
  return (
    <section aria-label="Tags in these rows" aria-busy={loading}>
      <div className="summary-heading">
        <h2 className="section-title">Tags in these rows</h2>
        {loading && <Spinner />}
        <Menu entries={tagMenu(table)} placement="bottom end">
          <IconButton icon={Settings2} label="Choose the tag fields" />
        </Menu>
      </div>
      <FailureNote failure={failure} onRetry={reload} />
      {!stale && data?.every(({ distinct }) => distinct === 0) && (
        <p className="summary-note">
          {data.length > 0 ? 'None.' : 'No list counts as tags. Choose one with the button above.'}
        </p>
      )}
      <div className={classes(stale && 'stale')}>
        {data?.map((facet, position) => (
          <FacetList
            key={facet.field}
            facet={facet}
            query={search.query}
            isFirst={position === 0}
            isNamed={isSeveral}
          />
        ))}
      </div>
      <div className="row summary-note">
        {unlisted > 0 && limit < LIMITS.most && (
          <Button variant="link" onPress={() => setLonger(longer ? LIMITS.most : LIMITS.more)}>
            {formatCount(unlisted)} more
          </Button>
        )}
        {longer && (
          <Button variant="link" onPress={() => setLonger(null)}>
            Show fewer
          </Button>
        )}
      </div>
    </section>
  );
}
