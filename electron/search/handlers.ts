import type { searchCalls } from '../../shared/calls/search';
import type { Search } from '../../shared/rows';
import type { TableRef } from '../../shared/tables';
import { type CallContext, type Handlers, read, write } from '../connections/call';
import { findField } from '../tables/find';
import { onTable } from '../tables/handlers';
import { addTagIndex, indexOffer, setTagField } from '../tag-index/tag-fields';
import { readBreakdown } from './breakdown/breakdown';
import { searchContext } from './conditions/context';
import { findSubject } from './conditions/subjects';
import { completeTag, readFacets } from './facets/facets';
import { whereTextIsFound } from './facets/found-in';
import { readAllPaths, readOutline } from './facets/outline';
import { readProfile } from './facets/profile';
import { readValues } from './facets/values';
import { countRows, readCompleteness } from './pages/count';
import { searchEverywhere } from './pages/everywhere';
import { nextGap } from './pages/gaps';
import { readPage } from './pages/page';
import { suggestQueries } from './pages/suggestions';
import { byKeys, type Filter, resolveSearch } from './query/filter';
import { readTyped } from './query/reading';
import { forgetSearch, savedSearches, saveSearch } from './query/saved';
import { queryWarnings } from './query/warnings';
import { findTagsInText } from './text/in-text';
import { readTextFile } from './text/text-file';

function onSearch<Input extends { table: TableRef; search: Search }, Result>(
  work: (filter: Filter, input: Input) => Promise<Result>,
): (input: Input, context: CallContext) => Promise<Result> {
  return onTable(read, async (tx, table, input) => work(await resolveSearch(tx, table, input.search), input));
}

export const searchHandlers: Handlers<typeof searchCalls> = {
  'search.page': onSearch((filter, page) => readPage(byKeys(filter, page), page)),
  'search.check': onSearch(async () => {}),
  'search.warnings': onTable(read, (tx, table, { search }) => queryWarnings(searchContext(tx, table), search)),
  'search.count': onSearch((filter, keys) => countRows(byKeys(filter, keys))),
  'search.completeness': onSearch((filter) => readCompleteness(filter)),
  'search.nextGap': onSearch((filter, request) => nextGap(filter, request)),
  'search.facets': onSearch((filter, { limit }) => readFacets(filter, limit)),
  'search.profile': onSearch((filter, { field, search }) =>
    readProfile(filter, findSubject(filter.table, field), search.zone),
  ),
  'search.values': onSearch((filter, { field, limit, containing }) =>
    readValues(filter, findSubject(filter.table, field), limit, containing),
  ),
  'search.breakdown': onSearch((filter, request) => readBreakdown(filter, request, request.search.zone)),
  'search.foundIn': onSearch((filter, { search }) => whereTextIsFound(filter, search.query)),
  'search.paths': onTable(read, (tx, table) => readAllPaths(searchContext(tx, table))),
  'search.outline': onTable(read, (tx, table) => readOutline(searchContext(tx, table))),
  'search.read': onTable(read, (tx, table, { draft, isTyping }) =>
    readTyped(searchContext(tx, table), draft, isTyping),
  ),
  'search.tags': onTable(read, async (tx, table, { field, prefix, limit }) => {
    const list = field === undefined ? undefined : findField(table, field);
    return list && list.type !== 'text[]' ? [] : completeTag(searchContext(tx, table), prefix, limit, list?.name);
  }),
  'search.inText': onTable(read, (tx, table, { text, substring }) =>
    findTagsInText(searchContext(tx, table), text, substring),
  ),
  'search.suggestions': onTable(read, (tx, table, { search }) => suggestQueries(searchContext(tx, table), search)),
  'search.everywhere': async ({ search }, context) => searchEverywhere(await context.database(), search, context),
  'search.readText': async ({ path }, { dialogs }) => {
    const chosen = path ?? (await dialogs.chooseFileToOpen({ title: 'Open a text' }));
    return chosen === null ? null : readTextFile(chosen);
  },
  'search.saved': onTable(read, (tx, table) => savedSearches(tx, table)),
  'search.save': onTable(write, (tx, table, saved) => saveSearch(tx, table, saved)),
  'search.forget': onTable(write, (tx, table, { name }) => forgetSearch(tx, table, name)),
  'search.setTagField': onTable(write, (tx, table, { field, isTagField }) => setTagField(tx, table, field, isTagField)),
  'search.indexOffer': onTable(read, (tx, table) => indexOffer(tx, table)),
  'search.addIndex': onTable(write, (tx, table) => addTagIndex(tx, table)),
};
