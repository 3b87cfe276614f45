import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { recordChange } from '../../electron/history/record-change';
import { sql } from '../../electron/postgres/sql';
import { correcting, createOwnTable, ownTable } from '../support/corrections';

const numbers = () => ownTable({ n: 'bigint', s: 'text' }, ["null, 'a'", "0, 'b'", "null, 'c'"]);
const changed = (conflict) => ({
  kind: 'changed',
  message: expect.stringContaining('changed'),
  detail: { conflicts: [conflict] },
});
const addField = (t, definition) =>
  t.db.write((tx) =>
    recordChange(tx, t.table, async (change) => {
      await change.addField(definition);
      return { description: 'Added a field', rowCount: 0 };
    }),
  );

test('a new change discards what was undone, and one that changes nothing does not', async () => {
  const t = await numbers();
  await t.edit(1, 'n', null, '7');
  await t.edit(2, 'n', '0', null);
  await t.undo();
  expect(await t.edit(1, 'n', '7', '7')).toBeNull();
  expect(await t.history()).toMatchObject([
    { description: 'Set n to unknown in row 2', undone: true, rowCount: 1 },
    {
      description: 'Set n to 7 in row 1',
      undone: false,
      user: expect.stringMatching(/./),
      at: expect.stringMatching(/Z$/),
    },
    { description: 'Imported t.jsonl' },
  ]);
  await t.edit(3, 's', 'c', '');
  await expect(t.redo()).rejects.toMatchObject({ message: 'There is nothing to redo.' });
  expect(await t.query('select count(*) from tagwell.history_cells')).toEqual(['2']);
});

test('several entries go and come back at once, and not if another came first', async () => {
  const t = await numbers();
  const first = await t.edit(1, 'n', null, '1');
  const second = await t.edit(1, 'n', '1', '2');
  await expect(t.undo({ next: first.id })).rejects.toMatchObject({ kind: 'changed' });
  await t.undo({ next: second.id, through: first.id });
  expect(await t.column('n')).toEqual(['NULL', '0', 'NULL']);
  await t.redo({ through: second.id });
  expect(await t.column('n')).toEqual(['2', '0', 'NULL']);
});

test('an edit stops at a cell that changed since it was shown, and writes none of its cells', async () => {
  const t = await numbers();
  await t.query('update t set n = 8 where _row = 3; delete from t where _row = 2');
  const edits = ['1', '3'].map((row) => ({ row, field: 'n', expected: null, value: '7' }));
  await expect(t.call('cells.set', { edits })).rejects.toMatchObject(
    changed({ row: '3', field: 'n', expected: null, found: '8' }),
  );
  await expect(t.edit(2, 'n', '0', '1')).rejects.toMatchObject(changed({ row: '2', found: 'no row' }));
  expect(await t.column('n')).toEqual(['NULL', '8']);
});

test('undo and redo stop at a later change, and going ahead keeps that change for the way back', async () => {
  const t = await numbers();
  await t.fix('n', { kind: 'fill', value: '7' });
  await t.query('update t set n = 8 where _row = 3');
  await expect(t.undo()).rejects.toMatchObject(changed({ row: '3', expected: '7', found: '8' }));
  expect(await t.column('n')).toEqual(['7', '0', '8']);
  await t.undo({ overwrite: true });
  await t.query('update t set n = 5 where _row = 1');
  await expect(t.redo()).rejects.toMatchObject(changed({ row: '1', expected: null, found: '5' }));
  await t.redo({ overwrite: true });
  expect(await t.column('n')).toEqual(['7', '0', '8']);
  await t.undo();
  expect(await t.column('n')).toEqual(['5', '0', 'NULL']);
});

test('a write that commits between reading and updating is not overwritten', async () => {
  const t = await numbers();
  const other = new pg.Client({ connectionString: t.url });
  onTestFinished(() => other.end());
  await other.connect();
  await other.query('begin; update t set n = 8 where _row = 3');
  const filling = t.fix('n', { kind: 'fill', value: '7' }).catch((error) => error);
  const waiting = `select count(*) from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  await expect.poll(() => t.query(waiting), { timeout: 30_000 }).toEqual(['1']);
  await other.query('commit');
  expect(await filling).toMatchObject(changed({ row: '3', expected: null, found: '8' }));
  expect(await t.column('n')).toEqual(['NULL', '0', '8']);
});

test('writers that start together take turns', async () => {
  const t = await numbers();
  await Promise.all(['1', '2', '3', '4'].map((value) => t.fix('n', { kind: 'set', value })));
  await Promise.all([t.undo(), t.undo(), t.undo(), t.undo()]);
  expect(await t.column('n')).toEqual(['NULL', '0', 'NULL']);
});

test('deleted rows come back exactly, with their problems, and their numbers are not given out again', async () => {
  const fields = { n: 'numeric', j: 'jsonb', tags: 'text[]', at: 'timestamptz' };
  const t = await ownTable(
    fields,
    [`1.50, 'null', '{NULL,"NULL",""}', '2022-03-26 20:00:00.000001+00'`, "null, null, '{}', null"],
    [[2, 'n', '"x"']],
  );
  const before = await t.column('t::text');
  expect(await t.call('rows.delete', { keys: ['1', '2'] })).toMatchObject({ description: 'Deleted 2 rows' });
  expect(await t.problems()).toEqual([]);
  await t.undo();
  expect(await t.column('t::text')).toEqual(before);
  expect(await t.problems()).toMatchObject([{ row: '2' }]);
  await t.query('insert into t (_row) values (3)');
  expect(await t.call('rows.add', { values: [] })).toBe('4');
});

test('undoing an added row stops if it was filled in since, and keeps a column that was added since', async () => {
  const t = await numbers();
  await t.call('rows.add', { values: [{ field: 's', value: 'new' }] });
  await t.query('update t set n = 1 where _row = 4');
  await expect(t.undo()).rejects.toMatchObject(changed({ row: '4', field: 'n', expected: null, found: '1' }));
  await t.query(`update t set n = null where _row = 4; alter table t add note text; update t set note = 'kept'`);
  await t.undo();
  await t.query('insert into t (_row) values (4)');
  await expect(t.redo()).rejects.toMatchObject(changed({ row: '4', found: 'a row' }));
  await t.query('delete from t where _row = 4');
  await t.redo();
  expect(await t.query('select s, note from t where _row = 4')).toEqual(['new|kept']);
});

test('an added field goes only while it is empty, unless its values are kept for the way back', async () => {
  const t = await numbers();
  await addField(t, { name: 'tags', type: 'text[]', sources: [['a\0']] });
  await t.query(`update t set tags = '{x}' where _row = 1`);
  await expect(t.undo()).rejects.toMatchObject(changed({ row: '1', expected: null, found: ['x'] }));
  await t.undo({ overwrite: true });
  expect(await t.query('select name from tagwell.fields where column_number is not null order by 1')).toEqual([
    'n',
    's',
  ]);
  await t.redo();
  expect(await t.column('tags')).toEqual(['{x}', 'NULL', 'NULL']);
  expect(await t.call('fix.spellings', { field: 'tags', containing: 'X' })).toEqual([{ tag: 'x', count: 1 }]);
});

test('undoing a change of type stops at a value that was written since', async () => {
  const t = await numbers();
  await t.fix('n', { kind: 'retype', type: 'text', zone: 'UTC', delimiter: '' });
  await t.query(`insert into t (n) values ('many')`);
  await expect(t.undo()).rejects.toMatchObject(changed({ row: '4', expected: null, found: 'many' }));
  await t.undo({ overwrite: true });
  expect(await t.column('n + 1')).toEqual(['NULL', '1', 'NULL', 'NULL']);
  await t.redo();
  expect(await t.column('n')).toEqual(['NULL', '0', 'NULL', 'many']);
});

test('what rests on a table or a column is named, and nothing is changed', async () => {
  const t = await numbers();
  const retype = (field) => t.fix(field, { kind: 'retype', type: 'date', zone: 'UTC', delimiter: '' });
  await t.query('create view v as select s from t; alter table t add check (n >= 0)');
  await expect(retype('s')).rejects.toMatchObject({ message: 's is used by the view v.' });
  await expect(retype('n')).rejects.toMatchObject({ kind: 'refused', message: expect.stringContaining('a rule') });
  await expect(t.call('tables.delete')).rejects.toMatchObject({ message: 't is used by the view v.' });
  await t.query(`alter table t ${Array.from({ length: 1597 }, (_, index) => `add c${index} int`).join()}`);
  await expect(addField(t, { name: 'more', type: 'text' })).rejects.toMatchObject({ kind: 'limit' });
});

test('a tag too long for the index is written, undone and restored', async () => {
  const t = await ownTable({ tags: 'text[]' }, ["'{a}'"]);
  const long = Array.from({ length: 3000 }, (_, index) => (index * 7919).toString(36)).join('');
  await t.edit(1, 'tags', ['a'], [long]);
  await t.call('rows.delete', { keys: ['1'] });
  await addField(t, { name: 'indexed_again', type: 'text' });
  await t.undo();
  await t.undo();
  expect(await t.column('tags[1]')).toEqual([long]);
});

test('a deleted table frees its name, and comes back once the name is free again', async () => {
  const t = await ownTable({ tags: 'text[]' }, ["'{a}'"]);
  const id = await t.call('tables.delete');
  const second = await createOwnTable(t, 't', { tags: 'text[]' }, ["'{b}'"]);
  expect(await t.call('deleted.list')).toMatchObject([{ id, name: 't' }]);
  await expect(t.call('deleted.restore', { id })).rejects.toMatchObject({ kind: 'exists' });
  await second.call('tables.rename', { name: ' u ' });
  expect(await t.call('deleted.restore', { id })).toMatchObject({ table: t.table });
  await expect(t.call('deleted.drop', { id })).rejects.toMatchObject({ kind: 'changed' });
  await expect(correcting(t, 'u').undo()).rejects.toMatchObject({ kind: 'exists' });
  expect(await t.query('select t.tags, u.tags from t, u')).toEqual(['{a}|{b}']);
});

test('an undone import can be brought back, or dropped with all that was kept about it', async () => {
  const t = await ownTable({ tags: 'text[]' }, ["'{a}'", 'null'], [[2, 'tags', '1']]);
  const { tableId: id, table } = await t.undo();
  expect(table).toBeNull();
  await t.call('deleted.restore', { id });
  expect(await t.problems()).toHaveLength(1);
  await t.undo();
  await t.call('deleted.drop', { id });
  const counts = ['tables', 'history', 'problems', 'tag_counts', 'deleted_tables'].map(
    (name) => `(select count(*) from tagwell.${name})`,
  );
  expect(await t.query(`select ${counts.join()}, to_regclass('tagwell.tagwell_${id}_deleted')`)).toEqual([
    '0|0|0|0|0|NULL',
  ]);
});

test('an entry shows its old and new values', async () => {
  const t = await ownTable({ s: 'text' }, ["'a, b'", "'c'", 'null'], [[3, 's', '"d"']]);
  const details = async (entry, limit = 2) => t.call('history.details', { entry: entry.id, limit });
  expect(
    await details(await t.fix('s', { kind: 'retype', type: 'text[]', zone: 'UTC', delimiter: ',' })),
  ).toMatchObject({
    notes: ['Changed s from Text to Tags.', 'Closed 1 problem.'],
    cells: [{ row: '1', before: { cell: 'a, b' }, after: { type: 'text[]', cell: ['a', 'b'] } }, { row: '2' }],
    more: true,
  });
  await t.undo();
  const original = { closed: [{ row: '3', original: '"d"' }] };
  expect(await details(await t.edit(3, 's', null, 'e'))).toMatchObject(original);
  await t.undo();
  expect(await details(await t.call('problems.dismissAll'))).toMatchObject(original);
  expect(await details(await t.call('rows.delete', { keys: ['2'] }))).toMatchObject({
    rows: [{ row: '2', added: false, values: [{ field: 's', text: 'c' }] }],
    more: false,
  });
});

test('clearing old history keeps rows and open problems, and gives the space back', async () => {
  const t = await ownTable(
    { n: 'bigint' },
    ['null', 'null'],
    [
      [1, 'n', '"x"'],
      [2, 'n', '"y"'],
    ],
  );
  await t.query('insert into t (n) select 0 from generate_series(1, 5000)');
  await t.fix('n', { kind: 'set', value: '1' }, { search: { query: 'n:0' } });
  await t.edit(1, 'n', null, '2');
  const size = async () => Number((await t.query(`select pg_relation_size('tagwell.history_cells')`))[0]);
  const before = await size();
  expect(await t.call('history.clear', { keep: 1 })).toBe(2);
  // Postgres keeps deleted rows for as long as any older transaction on the server runs, also another test's.
  const sizeOnceCleared = () => t.call('history.clear', { keep: 1 }).then(size);
  await expect.poll(sizeOnceCleared, { timeout: 100_000, interval: 500 }).toBeLessThan(before / 10);
  await t.undo();
  await expect(t.undo()).rejects.toMatchObject({ message: 'There is nothing to undo.' });
  expect(await t.call('history.clear', { keep: 0 })).toBe(1);
  expect(await t.problems()).toMatchObject([{ row: '1' }, { row: '2' }]);
});

test('an entry that only opens a problem is still an entry', async () => {
  const t = await numbers();
  await t.db.write((tx) =>
    recordChange(tx, t.table, async ({ id, table }) => {
      await tx.run(
        sql`insert into tagwell.problems (table_id, original, reason, opened_by) values (${table.id}, '{', 'Broken', ${id})`,
      );
      return { description: 'Imported a broken line', rowCount: 0 };
    }),
  );
  await t.undo();
  expect(await t.problems()).toEqual([]);
  await t.redo();
  expect(await t.problems()).toMatchObject([{ row: null, original: '{' }]);
});
