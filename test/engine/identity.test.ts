import { expect, test } from 'vitest';
import { MIGRATIONS } from '../../electron/postgres/migrations';
import { identifyColumns } from '../../electron/tables/field-identity';
import { jsonFromCli } from '../support/cli';
import { newDatabase, newRole, query } from '../support/database';
import { importRecords } from '../support/import';
import { importedTable, updating } from '../support/updates';

const PEOPLE = [
  { id: 1, name: 'Ann', n: 5 },
  { id: 2, name: 'Bob', n: 'N/A' },
];

/** What a restored dump looks like from inside: the same notes, in a database that is another. */
const AS_IF_RESTORED = `update tagwell.tables set seen_home = 'elsewhere'`;

test("history, problems, corrections and a file's keys follow a column that another program renames", async () => {
  const t = await importedTable(PEOPLE);
  await t.set('n', '9', 'id:1');
  await t.update([{ id: 9, name: 'Zed', n: 1 }], { mode: 'replace' });
  await t.query('alter table t rename name to who; alter table t rename n to name; alter table t add n text');
  await t.undo();
  expect(await t.rows('id, who, name, n')).toEqual(['1|Ann|9|NULL', '2|Bob|NULL|NULL']);
  expect(await t.problems()).toMatchObject([{ row: '2', field: 'name', original: '"N/A"' }]);
  expect(await t.update([{ ...PEOPLE[0], name: 'Anne' }])).toMatchObject({ changed: 1, kept: 1 });
  expect(await t.rows('id, who, name, n')).toEqual(['1|Anne|9|NULL', '2|Bob|NULL|NULL']);
  await t.undo();
  await t.undo();
  expect(await t.rows('id, name')).toEqual(['1|5', '2|NULL']);
});

test('a new column of the same name gets nothing of a dropped one, and the history can pass over it', async () => {
  const t = await importedTable(PEOPLE);
  await t.set('name', 'Anne', 'id:1');
  await t.set('n', null, 'id:1');
  await t.query('alter table t drop n; alter table t add n bigint');
  expect(await t.problems()).toMatchObject([{ field: 'n (removed)' }]);
  expect((await t.cli('search', 't', 'n:problem OR corrected:n', '--count')).stdout).toBe('0\n');
  await expect(t.undo()).rejects.toMatchObject({
    kind: 'changed',
    message: expect.stringContaining('removed the field n'),
  });
  await t.undo({ overwrite: true });
  await t.undo();
  expect(await t.rows('name, n')).toEqual(['Ann|NULL', 'Bob|NULL']);
});

test('a value that a narrowed column cuts on its way back stays whole in the history', async () => {
  for (const shorten of [(t) => t.set('s', 'ab'), (t) => t.update([{ s: 'ab' }], { mode: 'replace' })]) {
    const t = await importedTable([{ s: 'abcdef' }]);
    await shorten(t);
    await t.query('alter table t alter s type varchar(3)');
    await expect(t.undo()).rejects.toMatchObject({ kind: 'changed' });
    await t.undo({ overwrite: true });
    await t.redo();
    await t.undo({ overwrite: true });
    await t.redo({ overwrite: true });
    await t.query('alter table t alter s type text');
    await t.undo();
    expect(await t.rows('s')).toEqual(['abcdef']);
  }
});

test("in a restored database, a dropped table's number gives a newcomer none of its notes", async () => {
  const t = await importedTable(PEOPLE);
  await t.query('create table theirs (id int primary key, n int); insert into theirs values (1, 1)');
  await updating(t, 'theirs').set('n', '2');
  await t.query(
    'drop table t, theirs; create table t (_row bigint primary key, n bigint); create table other (id int primary key, n int)',
  );
  const takeNumber = (id, name) =>
    `update tagwell.tables set relation = '${name}', seen_oid = '${name}'::regclass where id = ${id}`;
  await t.query(`${AS_IF_RESTORED}; ${takeNumber(1, 't')}; ${takeNumber(2, 'other')}; insert into t values (2, null)`);
  expect(await jsonFromCli(['tables'], t)).toMatchObject([{ own: false }, { own: false }]);
  expect([await t.problems(), await t.history(), await updating(t, 'other').history()]).toEqual([[], [], []]);
  await t.set('n', '1');
  expect(await t.history()).toHaveLength(1);
});

test('in a restored database, whose columns are numbered anew, the name or else the place tells a field', async () => {
  const columns = (...names) =>
    names.map((name, index) => ({ name, number: index + 1, sqlType: name === 'flag' ? 'boolean' : 'text' }));
  const pairs = (before, after) =>
    [...identifyColumns(before, after, false)].map(([column, note]) => `${note.name}>${column.name}`).sort();
  expect(pairs(columns('a', 'b', 'c'), columns('b', 'c', 'd'))).toEqual(['b>b', 'c>c']);
  expect(pairs(columns('a', 'b', 'c'), columns('a', 'x', 'c', 'y'))).toEqual(['a>a', 'b>x', 'c>c']);
  expect(pairs(columns('a', 'b', 'c'), columns('a', 'x'))).toEqual(['a>a']);
  expect(pairs(columns('a', 'flag', 'c'), columns('a', 'x'))).toEqual(['a>a', 'c>x']);
  expect(pairs(columns('a', 'b'), columns('a', 'flag'))).toEqual(['a>a']);

  const t = await importedTable(PEOPLE);
  await t.set('n', '9', 'id:1');
  await t.query(`alter table t rename to u; alter table u rename n to m; ${AS_IF_RESTORED};
    update tagwell.fields set column_number = column_number + 3`);
  const u = updating(t, 'u');
  await u.undo();
  expect(await u.rows('m')).toEqual(['5', 'NULL']);
});

test('a history of format 4 follows a column that was renamed before the upgrade', async () => {
  const database = await newDatabase();
  await database.query(`${MIGRATIONS.slice(0, 4).join(';')}; insert into tagwell.migrations values (4);
    create table t (_row bigint constraint tagwell_1_key primary key, m bigint); insert into t values (1, 9);
    insert into tagwell.tables (relation, own) values ('t', true); insert into tagwell.fields values (1, 'n', '[["n"]]', null);
    insert into tagwell.history (table_id, user_name, description, row_count, steps)
      values (1, 'analyst', 'Set n', 1, '[{"kind": "cells", "field": "n", "type": "bigint"}]');
    insert into tagwell.history_cells values (1, 0, '1', '5', '9')`);
  const t = updating(database);
  await t.undo();
  expect(await t.rows('m')).toEqual(['5']);
});

test('after a truncate, a new row gets no problem, correction or undo of the old row with its number', async () => {
  const t = await importedTable(PEOPLE);
  await t.set('n', null, 'id:1');
  await t.query('truncate t restart identity; insert into t (id) values (77), (78)');
  expect(await t.problems()).toEqual([]);
  expect(await t.revert()).toBeNull();
  await expect(t.undo()).rejects.toMatchObject({ kind: 'changed' });
  expect(await t.rows('id, n')).toEqual(['77|NULL', '78|NULL']);
});

test('undoing and redoing an import that adds a field never uses up the columns', async () => {
  const t = await importedTable([
    { id: 1, tags: ['a'], n: 'N/A' },
    { id: 2, n: 2 },
  ]);
  const reader = await newRole(t.url);
  await t.set('id', '7', 'id:2');
  await importRecords(t.db, 't', [{ id: 3, extra: 'x' }], { mode: 'append' });
  await t.undo();
  const spent = Array.from({ length: 1595 }, (_, index) => `spent_${index}`);
  await t.query(`grant select on t to ${reader.name};
    alter table t ${spent.map((name) => `add ${name} int`)}; alter table t ${spent.map((name) => `drop ${name}`)}`);
  await t.redo();
  expect(await t.query(`select relnatts from pg_class where oid = 't'::regclass`)).toEqual(['5']);
  expect(await query(reader.url, 'select _row, id, extra from t order by 1')).toEqual([
    '1|1|NULL',
    '2|7|NULL',
    '3|3|x',
  ]);
  expect(await t.query('insert into t (id) values (4) returning _row')).toEqual(['4']);
  expect((await t.cli('search', 't', 'a n:problem', '--count')).stdout).toBe('1\n');
  await t.query('delete from t where id = 4');
  await t.undo();
  await t.undo();
  expect(await t.rows('id')).toEqual(['1', '2']);
});
