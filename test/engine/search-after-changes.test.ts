import { expect, test } from 'vitest';
import { runCli } from '../support/cli';
import { newUsedDatabase } from '../support/database';
import { importRecords } from '../support/import';
import { inText, searcher } from '../support/search';

test('results and counts stay right through imports, a correction, its undo and its redo', async () => {
  const { db, url } = await newUsedDatabase();
  const { call, count, names } = searcher(db, 't');
  const cli = async (...args) => expect((await runCli(args, { url })).code).toBe(0);
  async function expectTags(expected) {
    const [{ tags }] = await call('search.facets', { search: { query: '' }, limit: 10 });
    expect(Object.fromEntries(tags.map(({ tag, count }) => [tag, count]))).toEqual(expected);
    for (const tag of ['old', 'new', 'kept']) {
      expect([await count(tag), (await names(inText(`a ${tag} one`))).length]).toEqual(
        Array(2).fill(expected[tag] ?? 0),
      );
    }
  }
  await importRecords(db, 't', [
    { name: 'a', tags: ['old', 'kept', 'kept'] },
    { name: 'b', tags: ['kept'] },
  ]);
  await expectTags({ kept: 2, old: 1 });
  await cli('set', 't', 'tags', '["new"]', '--where', 'old');
  await expectTags({ kept: 1, new: 1 });
  await cli('undo', 't');
  await expectTags({ kept: 2, old: 1 });
  await cli('redo', 't');
  await importRecords(db, 't', [{ name: 'c', tags: ['new'], extra: 1 }], { mode: 'append' });
  await expectTags({ kept: 1, new: 2 });
  await importRecords(db, 't', [{ name: 'd', tags: ['old'] }], { mode: 'replace' });
  await expectTags({ old: 1 });
  await cli('undo', 't');
  await expectTags({ kept: 1, new: 2 });
});
