import type { searchCalls } from '../../shared/calls/search';
import type { Search } from '../../shared/rows';
import type { TableRef } from '../../shared/tables';
import { type CallContext, type Handlers, read, write } from '../app/handler';
import { findField } from '../tables/find';
import { onTable } from '../tables/handlers';
import { countRows, readCompleteness } from './count';
import { searchEverywhere } from './everywhere';
import { completeTag, readFacets } from './facets';
import { type Filter, resolveSearch } from './filter';
import { nextGap } from './gaps';
import { findTagsInText } from './in-text';
import { readPage } from './page';
import { readProfile } from './profile';
import { forgetSearch, savedSearches, saveSearch } from './saved';
import { scopeOf } from './scope';
import { suggestQueries } from './suggestions';
import { addTagIndex, indexOffer, setTagField } from './tag-fields';
import { readTextFile } from './text-file';

function onSearch<Input extends { table: TableRef; search: Search }, Result>(
  work: (filter: Filter, input: Input) => Promise<Result>,
): (input: Input, context: CallContext) => Promise<Result> {
  return onTable(read, async (tx, table, input) => work(await resolveSearch(tx, table, input.search), input));
}

export const searchHandlers: Handlers<typeof searchCalls> = {
  'search.page': onSearch((filter, page) => readPage(filter, page)),
  'search.check': onSearch(async () => {}),
  'search.count': onSearch((filter) => countRows(filter)),
  'search.completeness': onSearch((filter) => readCompleteness(filter)),
  'search.nextGap': onSearch((filter, request) => nextGap(filter, request)),
  'search.facets': onSearch((filter, { limit }) => readFacets(filter, limit)),
  'search.profile': onSearch((filter, { field, search }) =>
    readProfile(filter, findField(filter.table, field), search.zone),
  ),
  'search.tags': onTable(read, async (tx, table, { field, prefix, limit }) => {
    const list = field === undefined ? undefined : findField(table, field);
    return list && list.type !== 'text[]' ? [] : completeTag(scopeOf(tx, table), prefix, limit, list?.name);
  }),
  'search.inText': onTable(read, (tx, table, { text, substring }) =>
    findTagsInText(scopeOf(tx, table), text, substring),
  ),
  'search.suggestions': onTable(read, (tx, table, { search }) => suggestQueries(scopeOf(tx, table), search)),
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
