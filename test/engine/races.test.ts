import { join } from 'node:path';
import { expect, test } from 'vitest';
import { localReader } from '../../electron/import/reader';
import { runImport } from '../../electron/import/run';
import { jsonFromCli, newFolder } from '../support/cli';
import { newUsedDatabase, openUrl } from '../support/database';
import { importRecords, writeInput } from '../support/import';
import { endWaiting, holding, untilWaiting } from '../support/other-program';
import { importedTable, updating } from '../support/updates';

const RETYPE = 'alter table t alter n type numeric';

/** A reader that calls `meanwhile` once it has scanned its file, before the import takes its lock. */
function interrupted(meanwhile) {
  return {
    ...localReader,
    async *scan(job, signal) {
      for await (const scan of localReader.scan(job, signal)) {
        if (scan.complete) await meanwhile();
        yield scan;
      }
    },
  };
}

test('an import plans for the table as it is once it holds the lock', async () => {
  const t = await importedTable([{ id: 1, n: 1 }]);
  const outcomes = { append: ['1|1', '2|5'], replace: ['2|5'], merge: ['1|1', '2|5'], update: ['1|1', '2|5'] };
  for (const [mode, rows] of Object.entries(outcomes)) {
    const altering = {};
    const locked = new Promise((resolve) => Object.assign(altering, { resolve }));
    const reader = interrupted(async () => altering.resolve(await holding(t.url, RETYPE)));
    const importing = runImport({ db: t.db, reader }, [{ files: [writeInput([{ id: 2, n: 5 }])], table: 't', mode }]);
    const other = await locked;
    await untilWaiting(t.url);
    await other.commit();
    await importing;
    expect(await t.rows('id, n'), mode).toEqual(rows);
    await t.undo();
    await t.query('alter table t alter n type bigint');
  }
});

test('a reader that starts while its table is rewritten sees all of its rows', async () => {
  const t = await importedTable([{ id: 1, n: 1 }]);
  await t.query('create view v as select id from t');
  const [copy, restored] = [await newUsedDatabase(), await newUsedDatabase()];
  const backup = join(newFolder(), 'all.tagwell');
  const other = await holding(t.url, RETYPE);
  const reading = Promise.all(
    [
      ['export', 't'],
      ['search', 't', '--count'],
      ['search', 'v', '--count'],
      ['db', 'copy', 't', '--to', copy.url],
      ['backup', backup],
    ].map((args) => jsonFromCli(args, t)),
  );
  await untilWaiting(t.url, 5);
  await other.commit();
  expect(await reading).toMatchObject([[{ id: 1, n: 1 }], 1, 1, { rows: 1 }, { tables: ['t'] }]);
  await jsonFromCli(['restore', backup], restored);
  expect(await restored.query('select n, pg_typeof(n) from t')).toEqual(['1|numeric']);
});

test('a reader that starts while columns swap their names, or the table is replaced, reads what is there afterwards', async () => {
  const t = await importedTable([{ a: 'first', b: 'second' }]);
  const exportDuring = async (statements) => {
    const other = await holding(t.url, statements);
    const reading = jsonFromCli(['export', 't'], t);
    await untilWaiting(t.url);
    await other.commit();
    return reading;
  };
  const swap = 'alter table t rename a to c; alter table t rename b to a; alter table t rename c to b';
  expect(await exportDuring(swap)).toEqual([{ b: 'first', a: 'second' }]);
  expect(await exportDuring(`drop table t; create table t as select 'new' as z`)).toEqual([{ z: 'new' }]);
});

test('an edit, a fix and an undo use the type that their field has once they hold the lock', async () => {
  const t = await importedTable([{ id: 1, s: 'a' }]);
  await t.set('s', 'abcdef');
  await t.set('s', 'b');
  for (const write of [() => t.edit(1, 's', 'b', 'abcdef'), () => t.set('s', 'abcdef'), () => t.undo()]) {
    const other = await holding(t.url, 'alter table t alter s type varchar(3)');
    const writing = write().catch((error) => error.kind);
    await untilWaiting(t.url);
    await other.commit();
    expect(await writing).toMatch(/invalid-value|changed/);
    expect(await t.query('alter table t alter s type text; select s from t')).toEqual(['b']);
  }
});

test('imports that add fields to the same tables, in either order, take turns', async () => {
  const t = await importedTable([{ id: 1 }]);
  await importRecords(t.db, 'u', [{ id: 1 }]);
  const into = (tables, key) =>
    runImport(
      { db: openUrl(t.url), reader: localReader },
      tables.map((table) => ({ files: [writeInput([{ id: 2, [key]: true }])], table, mode: 'append' })),
    );
  const other = await holding(t.url, 'lock table t, u in share mode');
  const importing = Promise.all([into(['t', 'u'], 'a'), into(['u', 't'], 'b')]);
  await untilWaiting(t.url, 2);
  await other.commit();
  await importing;
  expect(
    await t.query('select count(a), count(b), count(*) from (select a, b from t union all select a, b from u) rows'),
  ).toEqual(['2|2|6']);

  const made = await Promise.allSettled([1, 2].map((id) => importRecords(openUrl(t.url), 'w', [{ id }])));
  expect(made.map(({ reason }) => reason?.kind).sort()).toEqual(['exists', undefined]);
});

test('an update that is cut off after it has written cells leaves nothing of itself', async () => {
  const t = await importedTable([
    { id: 1, n: 1, s: 'a' },
    { id: 2, n: 1, s: 'a' },
  ]);
  await t.set('n', '7', 'id:2');
  await t.rule('s', { kind: 'replace', find: 'a', replacement: 'b', match: 'part', matchCase: true });
  const file = [
    { id: 1, n: 2, s: 'aa' },
    { id: 2, n: 2, s: 'a' },
    { id: 3, n: 3, s: 'a' },
  ];
  const state = async () => [await t.rows('*'), await t.conflicts(), await t.history()];
  const before = await state();
  // Remembering the import is an update's last write.
  const other = await holding(t.url, 'lock table tagwell.imports in share mode');
  const cutOff = updating({ ...t, db: openUrl(t.url) })
    .update(file)
    .catch((error) => error.kind);
  await untilWaiting(t.url);
  await endWaiting(t.url);
  expect(await cutOff).toBe('connection');
  await other.commit();
  expect(await state()).toEqual(before);
  expect(await t.update(file)).toMatchObject({ added: 1, changed: 1, conflicts: 1 });
});
