import { expect, test } from 'vitest';
import { ALL_ROWS, otherTable } from '../support/corrections';

const trigger = (when, body) => `
  create function f() returns trigger language plpgsql as $$ begin ${body}; end $$;
  create trigger f before ${when} on t for each row execute function f()`;

test('a table with a composite key is corrected and restored exactly, and is never altered', async () => {
  const t = await otherTable(`
    create table t (a text, b timestamptz, n int not null, twice int generated always as (n * 2) stored,
      id int generated always as identity, f float8, j json, bytes bytea, primary key (a, b));
    insert into t (a, b, n, f, j, bytes) values ('x,"y"', '2022-01-01Z', 1, 0.1, '{"b": 1,  "b": 2}', '\\x00ff')`);
  const before = await t.query('select t::text from t');
  expect(await t.problems()).toEqual([]);
  expect(await t.history()).toEqual([]);
  const [key] = await t.query('select array[a, b::text] from t');
  await t.edit(key, 'n', '1', '2');
  await t.fix('f', { kind: 'set', value: '2.5' }, { keys: [key] });
  const values = Object.entries({ a: 'z', b: '2023-01-01T00:00Z', n: '3' }).map(([field, value]) => ({ field, value }));
  await t.call('rows.add', { values });
  await t.call('rows.delete', { keys: [key] });
  expect(await t.query('select a, twice from t')).toEqual(['z|6']);
  for (let count = 0; count < 4; count++) await t.undo();
  expect(await t.query('select t::text from t')).toEqual(before);

  await expect(t.edit(key, 'a', 'x', 'y')).rejects.toThrow(/primary key/);
  await expect(t.edit(key, 'twice', '2', '4')).rejects.toThrow(/filled in by the database/);
  await expect(t.fix('n', { kind: 'retype', type: 'text', zone: 'UTC', delimiter: '' })).rejects.toThrow(
    /did not create/,
  );
  await expect(t.call('tables.delete')).rejects.toThrow(/did not create/);
  await expect(t.call('tables.rename', { name: 'u' })).rejects.toThrow(/did not create/);
});

test('no value is cut or rounded to fit its column', async () => {
  const t = await otherTable(`
    create table t (id int primary key, code varchar(3), long text, price numeric(4, 1), tags varchar(3)[],
      prices numeric(4, 1)[], bits varbit(2), n smallint not null);
    insert into t values (1, 'abc', 'abcd', null, '{abc}', null, null, 0), (2, null, 'abcd', null, null, null, null, 0)`);
  for (const [field, fix] of [
    ['code', { kind: 'set', value: 'abcd' }],
    ['code', { kind: 'replace', find: 'c', replacement: 'cd', match: 'part', matchCase: true }],
    ['tags', { kind: 'replace', find: 'c', replacement: 'cd', match: 'part', matchCase: true }],
    ['tags', { kind: 'add-tags', tags: ['abcd'] }],
    ['price', { kind: 'fill', value: '1.25' }],
    ['prices', { kind: 'fill', value: '{1.25}' }],
    ['bits', { kind: 'fill', value: '101' }],
    ['n', { kind: 'set', value: '40000' }],
    ['n', { kind: 'placeholders', values: ['0'] }],
  ]) {
    await expect(t.fix(field, fix)).rejects.toThrow(field);
  }
  expect(await t.fix('code', { kind: 'fill-from', source: 'long', zone: 'UTC' })).toBeNull();
  expect(await t.call('fix.placeholders', { field: 'n', scope: ALL_ROWS })).toEqual([{ value: '0', count: 2 }]);
  await t.fix('code', { kind: 'set', value: 'x' });
  await t.query('alter table t alter code type varchar(1)');
  await expect(t.undo()).rejects.toMatchObject({ detail: { conflicts: [{ expected: 'abc', found: 'a' }] } });
});

test('history keeps what a trigger made of a value', async () => {
  const t = await otherTable(`create table t (id int primary key, s text); insert into t values (1, 'A');
    ${trigger('update', 'new.s := upper(new.s); return new')}`);
  await t.edit(1, 's', 'A', 'b');
  await t.undo();
  await t.redo();
  expect(await t.query('select s from t')).toEqual(['B']);
});

test('a row that a trigger would alter on its return comes back only on request', async () => {
  const t = await otherTable(`create table t (id int primary key, n int); insert into t values (1, 1);
    ${trigger('insert', 'new.n := new.n + 1; return new')}`);
  await t.call('rows.delete', { keys: ['1'] });
  await expect(t.undo()).rejects.toMatchObject({ detail: { conflicts: [{ field: 'n', expected: '1', found: '2' }] } });
  await t.undo({ overwrite: true });
  await t.redo();
  expect(await t.query('select from t')).toEqual([]);
});

test('a write that a trigger swallows is reported', async () => {
  const t = await otherTable(`create table t (id serial primary key, s text); insert into t (s) values ('a');
    ${trigger('insert or update or delete', 'return null')}`);
  await expect(t.edit(1, 's', 'a', 'b')).rejects.toThrow(/holds back/);
  await expect(t.call('rows.add', { values: [] })).rejects.toThrow(/holds back/);
  await expect(t.call('rows.delete', { keys: ['1'] })).rejects.toThrow(/holds back/);
  expect(await t.history()).toEqual([]);
});

test('nothing is written that a foreign key would spread beyond what undo restores', async () => {
  const t = await otherTable(`
    create table t (id serial primary key, code text unique, parent int references t on delete cascade);
    create table child (id int references t on delete cascade, code text references t (code) on update set null);
    insert into t (code, parent) values ('a', null), ('b', null), ('c', 2); insert into child values (1, 'a')`);
  await expect(t.call('rows.delete', { keys: ['1'] })).rejects.toThrow(/Rows of child refer/);
  await expect(t.edit(1, 'code', 'a', 'z')).rejects.toThrow(/Rows of child refer/);
  await expect(t.call('rows.delete', { keys: ['2'] })).rejects.toThrow(/Rows of t refer/);
  await t.call('rows.delete', { keys: ['2', '3'] });
  await t.undo();
  await t.query(`insert into child values (${await t.call('rows.add', { values: [] })})`);
  await expect(t.undo()).rejects.toThrow(/Rows of child refer/);
  expect(await t.query('select (select count(*) from t), count(*), count(code) from child')).toEqual(['4|2|1']);
});

test('a table without a key, and a view, say why they cannot be changed', async () => {
  const t = await otherTable('create table t (n int); create view v as select * from t');
  await expect(t.fix('n', { kind: 'set', value: '1' })).rejects.toThrow(/no primary key/);
  await expect(t.call('rows.add', { table: { schema: 'public', name: 'v' }, values: [] })).rejects.toThrow(/view/);
});
