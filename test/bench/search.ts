import { deepStrictEqual } from 'node:assert';
import { resolve } from 'node:path';
import pino from 'pino';
import { indexesLoaded, keepIndexesInMemory } from '../../electron/tag-index/memory/cache';
import { duration, median, printTable, race, timed, verdict } from './measure';

const PAGE = 100;
const FACETS = 10;
const SEARCH_RUNS = 9;
const TAGS_IN_TEXT = 12;
const PROSE = 'we are looking for someone who can start next month and has worked in a small team before'.split(' ');

/** Tags that the index serves, tags for which a walk is about as good, and the commonest. */
const SHARES = [0.0003, 0.008, 1 / 3];

/** Two kilobytes of prose with a dozen tags in it, from all but the commonest tenth. Another for each run. */
function textWithTags(tags, run) {
  const words = Array.from({ length: 430 }, (_, index) => PROSE[index % PROSE.length]);
  for (let each = 0; each < TAGS_IN_TEXT; each++) {
    words[each * 35] = tags[Math.floor(tags.length * (0.1 + (0.9 * each) / TAGS_IN_TEXT)) + run];
  }
  return ` ${words.join(' ')} `;
}

export async function benchSearch(rig, set, { records }) {
  const table = { schema: 'public', name: set.name };
  const page = (search) => rig.call('search.page', { table, search, sort: null, offset: 0, limit: PAGE });
  const count = (search) => rig.call('search.count', { table, search });
  const having = `from ${set.name} where list_contains(tags, $1)`;
  const duckCount = async (tag) => Number((await rig.duck(`select count(*) ${having}`, [tag]))[0][0]);
  const counts = await rig.duck(
    `select tag, count(*) from (select unnest(tags) as tag from ${set.name}) group by 1 order by 1`,
  );
  keepIndexesInMemory({ log: pino(), workerPath: resolve('out/main/tag-worker.js') });
  const first = await timed(() => page({ query: `"${set.tags[1]}"` }));
  const began = performance.now();
  const cold = await timed(() =>
    rig.call('search.facets', { table, search: { query: `"${set.tags[0]}"` }, limit: FACETS }),
  );
  const megabytes = Math.round((await indexesLoaded()) / 1e6);
  const rows = [
    ['the very first page, which loads the dictionary', duration(first.ms), '', ''],
    ['the first facets of the commonest tag, from SQL while the index loads', duration(cold.ms), '', ''],
    [`until the index is in memory, in ${megabytes} MB`, duration(performance.now() - began), '', ''],
  ];
  const add = (what, ms, target) =>
    rows.push([what, duration(ms.tagwell), duration(ms.duck), verdict(ms.tagwell / ms.duck, target)]);

  for (const share of SHARES) {
    const distance = ([, rows]) => Math.abs(rows - share * records);
    const [tag, found] = counts.reduce((best, each) => (distance(each) < distance(best) ? each : best));
    const search = { query: `"${tag}"` };
    const label = `tag on ${Number(((found / records) * 100).toPrecision(2))}%`;
    const keys = await rig.duck(`select rowid + 1 ${having} order by 1 limit ${PAGE}`, [tag]);
    deepStrictEqual(
      (await page(search)).map(({ key }) => key),
      keys.flat(),
    );

    const pages = await race(SEARCH_RUNS, {
      tagwell: () => timed(async () => (await page(search)).length),
      duck: () => timed(async () => Math.min(await duckCount(tag), PAGE)),
    });
    add(`${label}: first page, against DuckDB's count`, pages, 1);
    const facetSql = `select tag, count(*) from (select unnest(tags) as tag ${having}) group by 1 order by 2 desc, 1 limit ${FACETS}`;
    const facets = await race(SEARCH_RUNS, {
      tagwell: () =>
        timed(async () => {
          const [total, [{ tags }]] = await Promise.all([
            count(search),
            rig.call('search.facets', { table, search, limit: FACETS }),
          ]);
          return [total, tags.map((each) => `${each.tag},${each.count}`)];
        }),
      duck: () => timed(async () => [await duckCount(tag), (await rig.duck(facetSql, [tag])).map(String)]),
    });
    add(`${label}: count and facets`, facets, 0.25);
  }

  const rankedSql = (test) => `
    select id + 1, count(*) over () from (select rowid as id, unnest(tags) as tag from ${set.name})
    where ${test} group by id order by count(*) desc, id limit ${PAGE}`;
  const isInText = `contains($1, ' ' || tag || ' ')`;
  const duckRanked = (query) => (run) =>
    timed(async () => {
      const ranked = await rig.duck(query, [textWithTags(set.tags, run)]);
      return [Number(ranked[0]?.[1] ?? 0), ranked.map(([key]) => key)];
    });
  const inText = await race(SEARCH_RUNS, {
    tagwell(run) {
      const search = { query: '', inText: { text: textWithTags(set.tags, run), substring: false, ignoredTags: [] } };
      return timed(() => Promise.all([count(search), page(search).then((found) => found.map(({ key }) => key))]));
    },
    // The first test is only a quick sieve for the second.
    duck: duckRanked(rankedSql(`case when contains($1, tag) then ${isInText} end`)),
    distinctFirst: duckRanked(`
      with every as materialized (select distinct unnest(tags) as tag from ${set.name}),
        found as materialized (select tag, ${isInText} as is_in from every)
      ${rankedSql('tag in (select tag from found where is_in)')}`),
  });
  add('tags in a 2 KB text: count and first ranked page', inText, 0.1);
  add('the same, with DuckDB testing each distinct tag once', { ...inText, duck: inText.distinctFirst }, 0.1);
  const fields = await rig.sql(`select column_name, data_type from information_schema.columns
    where table_name = '${set.name}' and column_name <> '_row' order by ordinal_position`);
  const more = { rig, set, records, table, page, add, rows };
  await benchEdit(more);
  if (set.name === 'heroes') {
    await benchBreakdown(more, 'awards');
    await benchAnywhere(more);
  }
  await benchJumps(more, fields.find(([, type]) => type === 'text')[0]);
  printTable(`Search: ${set.name}`, ['', 'Tagwell', 'DuckDB', 'Tagwell / DuckDB'], rows);
}

/** Another program writes a row, which the next count must see. */
async function benchEdit({ rig, set, table, rows }) {
  const times = [];
  for (let run = 1; run <= SEARCH_RUNS; run++) {
    await rig.sql(`update ${set.name} set tags = tags where _row = ${run}`);
    times.push(
      (await timed(() => rig.call('search.facets', { table, search: { query: `"${set.tags[0]}"` }, limit: FACETS })))
        .ms,
    );
  }
  rows.push(['facets of the commonest tag, right after a write to one row', duration(median(times)), '', '']);
}

/** The ten commonest tags by each value of a number. DuckDB is told which ten they are. */
async function benchBreakdown({ rig, set, table, add, rows }, field) {
  const request = {
    table,
    search: { query: '' },
    of: { name: 'tags', limit: 10 },
    by: { name: field, step: 'value', limit: 100 },
  };
  const first = await timed(() => rig.call('search.breakdown', request));
  rows.push(['the first breakdown, from SQL while its second field loads', duration(first.ms), '', '']);
  await indexesLoaded();
  const commonest = first.result.of.groups.filter(({ kind }) => kind === 'value').map(({ label }) => `'${label}'`);
  const times = await race(SEARCH_RUNS, {
    tagwell: () =>
      timed(async () => {
        const { of, by, counts } = await rig.call('search.breakdown', request);
        const cells = (tag, i) =>
          by.groups.flatMap(({ json }, j) => (counts[i][j] > 0 ? `${tag.label},${json},${counts[i][j]}` : []));
        return of.groups.flatMap((tag, i) => (tag.kind === 'value' ? cells(tag, i) : [])).sort();
      }),
    duck: () =>
      timed(async () => {
        const cells =
          await rig.duck(`select tag, ${field}, count(*) from (select unnest(tags) as tag, ${field} from ${set.name})
          where tag in (${commonest}) group by 1, 2`);
        return cells.map(([tag, value, count]) => `${tag},${value},${count}`).sort();
      }),
  });
  add(`breakdown of tags by ${field}`, times, 0.5);
}

/** A word that about one row in a hundred has in its name or a tag. */
async function benchAnywhere({ rig, set, records, table, page, add }) {
  const having = `from ${set.name} where contains(lower(name), $1) or contains(lower(array_to_string(tags, '|')), $1)`;
  const duckCount = async (word) => Number((await rig.duck(`select count(*) ${having}`, [word]))[0][0]);
  const found = [];
  for (const word of set.tags.slice(20, 80).filter((tag) => !tag.includes(' ')))
    found.push([word, await duckCount(word)]);
  const [[word, count]] = found.sort(([, a], [, b]) => Math.abs(a - records / 100) - Math.abs(b - records / 100));
  const search = { query: `~${word}` };
  deepStrictEqual(await rig.call('search.count', { table, search }), count);
  const times = await race(SEARCH_RUNS, {
    tagwell: () => timed(async () => (await page(search)).length),
    duck: () => timed(async () => Math.min(await duckCount(word), PAGE)),
  });
  add(
    `text anywhere, on ${Number(((count / records) * 100).toPrecision(2))}%: first page, against DuckDB's count`,
    times,
    1,
  );
}

/** Each jump is the first after a write, so nothing is kept from the one before. */
async function benchJumps({ rig, set, records, table, rows }, field) {
  for (const [where, offset] of [
    ['middle', Math.floor(records / 2)],
    ['end', records - PAGE],
  ]) {
    const expected = await rig.sql(`select _row::text from ${set.name} t
      order by ${field} collate tagwell.reading_order nulls last, t._row offset ${offset} limit ${PAGE}`);
    const times = [];
    for (let run = 0; run < 3; run++) {
      await rig.sql(`update ${set.name} set tags = tags where _row = 1`);
      const request = { table, search: { query: '' }, sort: { field, descending: false }, offset, limit: PAGE };
      const { ms, result } = await timed(() => rig.call('search.page', request));
      deepStrictEqual(
        result.map(({ key }) => key),
        expected.flat(),
      );
      times.push(ms);
    }
    const ms = median(times);
    rows.push([
      `jump to the ${where}, sorted by ${field}`,
      `${duration(ms)} (${ms < 1000 ? 'met' : 'missed'}: under 1 s)`,
      '',
      '',
    ]);
  }
}
