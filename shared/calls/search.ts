import { z } from 'zod';
import { type Breakdown, STEPS } from '../breakdown';
import type { Reading } from '../query/reading';
import { type Completeness, type Row, searchSchema, sortSchema } from '../rows';
import type {
  Bar,
  Facet,
  FoundIn,
  Gap,
  JsonPath,
  Outline,
  Profile,
  QueryWarning,
  SavedSearch,
  Suggestion,
  TableMatches,
  TagCount,
  TagsInText,
} from '../search';
import { tableRefSchema } from '../tables';
import { type CallList, takes } from './define';

const onTable = z.object({ table: tableRefSchema });
const searchIn = onTable.extend({ search: searchSchema });
const rowKeys = z.array(z.string()).max(10_000).optional();
/** Of the search's rows, `only` those with these keys, or all `except` those. */
const rowsIn = searchIn.extend({ only: rowKeys, except: rowKeys });
const most = z.int().min(1).max(1000);
const axis = z.object({ name: z.string(), step: z.enum(STEPS).optional(), limit: most });

export const searchCalls = {
  'search.page': takes(
    rowsIn.extend({ sort: sortSchema.nullable(), offset: z.int().min(0), limit: z.int().min(1).max(10_000) }),
  ).returns<Row[]>(),
  /** Fails as the other calls would if the query does not suit the table, but reads no rows. */
  'search.check': takes(searchIn).returns<void>(),
  /** Where the query probably does not mean what it says. */
  'search.warnings': takes(searchIn).returns<QueryWarning[]>(),
  'search.count': takes(rowsIn).returns<number>(),
  /** By field name. */
  'search.completeness': takes(searchIn).returns<Record<string, Completeness>>(),
  /** The next such cell after the given one, wrapping round. Without a field, in any field. */
  'search.nextGap': takes(
    searchIn.extend({
      sort: sortSchema.nullable(),
      after: z.object({ row: z.string(), field: z.string() }).nullish(),
      part: z.enum(['problems', 'unknown']),
      field: z.string().optional(),
    }),
  ).returns<Gap | null>(),
  /** Completes a tag, in one list field or in all tag fields. Tags that start so go before those with such a word. */
  'search.tags': takes(
    onTable.extend({ field: z.string().optional(), prefix: z.string(), limit: most.default(8) }),
  ).returns<TagCount[]>(),
  /** One for each tag field. */
  'search.facets': takes(searchIn.extend({ limit: most })).returns<Facet[]>(),
  /** Here and in the next call, `field` may be a path. */
  'search.profile': takes(searchIn.extend({ field: z.string() })).returns<Profile>(),
  /** The commonest values, or the commonest of those that contain a text. */
  'search.values': takes(
    searchIn.extend({ field: z.string(), limit: most, containing: z.string().default('') }),
  ).returns<{ bars: Bar[]; distinct: number }>(),
  'search.breakdown': takes(searchIn.extend({ of: axis, by: axis.nullish() })).returns<Breakdown>(),
  /** Where the rows contain the `~words` of the query. */
  'search.foundIn': takes(searchIn).returns<FoundIn[]>(),
  'search.paths': takes(onTable).returns<JsonPath[]>(),
  'search.outline': takes(onTable).returns<Outline>(),
  /** Takes typed words for tags or for text. With `isTyping`, the last one may be unfinished. */
  'search.read': takes(onTable.extend({ draft: z.string(), isTyping: z.boolean() })).returns<Reading>(),
  'search.inText': takes(onTable.extend({ text: z.string(), substring: z.boolean() })).returns<TagsInText>(),
  'search.suggestions': takes(searchIn).returns<Suggestion[]>(),
  /** Reports the tables counted so far as it goes. */
  'search.everywhere': takes(z.object({ search: searchSchema })).returns<TableMatches[], TableMatches[]>(),
  /** Reads a file of plain text in whichever encoding it has. Without a path, it asks for one. */
  'search.readText': takes(z.object({ path: z.string().optional() })).returns<string | null>(),
  'search.saved': takes(onTable).returns<SavedSearch[]>(),
  /** Replaces a saved search of the same name. */
  'search.save': takes(searchIn.extend({ name: z.string().trim().min(1).max(200) })).returns<void>(),
  'search.forget': takes(onTable.extend({ name: z.string() })).returns<void>(),
  /** Sets whether a list field counts as tags. */
  'search.setTagField': takes(onTable.extend({ field: z.string(), isTagField: z.boolean() })).returns<void>(),
  /** The tag fields that `search.addIndex` would speed up. */
  'search.indexOffer': takes(onTable).returns<string[]>(),
  'search.addIndex': takes(onTable).returns<void>(),
} satisfies CallList;
