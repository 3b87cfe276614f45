import { deepStrictEqual } from 'node:assert';
import { duration, printTable, race, timed, verdict } from './measure';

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
  const first = await timed(() => page({ query: `"${set.tags[1]}"` }));
  const rows = [['the very first page, which loads the dictionary', duration(first.ms), '', '']];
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
    add(`${label}: count and facets`, facets, share > 0.01 ? 3 : 1);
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
  printTable(`Search: ${set.name}`, ['', 'Tagwell', 'DuckDB', 'Tagwell / DuckDB'], rows);
}
