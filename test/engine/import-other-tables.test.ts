import { expect, test } from 'vitest';
import { runCli } from '../support/cli';
import { newDatabase } from '../support/database';
import { importRecords, previewRecords } from '../support/import';

const PROBLEMS = 'select row_key, field, original, reason from tagwell.problems where is_open order by id';
const REASONS = 'select reason from tagwell.problems where is_open order by id';
const append = { mode: 'append' };
const merge = { mode: 'merge' };

test("someone else's table keeps its types, defaults and constraints", async () => {
  const { db, url, query } = await newDatabase();
  await query(`create type mood as enum ('calm');
    create table t (id int generated always as identity primary key, "Full Name" varchar(5) not null unique,
      price numeric(4, 2) default 1, twice numeric generated always as (price * 2) stored, mood mood, sizes int[], seen timestamp,
      check (price > 0))`);
  const { notices } = await importRecords(
    db,
    't',
    [
      { fullName: 'a', mood: 'calm', sizes: [1, null], seen: '2024-01-01T10:00:00-0700' },
      { fullName: 'b', price: 1.234, mood: 'cross', twice: 9, nick: 'ace' },
      { fullName: 'c', price: -1, nick: 'kept with its record' },
      { fullName: 'too long' },
      { fullName: 'd', price: null },
    ],
    { mode: 'append' },
  );
  expect(notices.join()).toMatch(/UTC.*nick/);
  expect(await query('select "Full Name", price, twice, mood, sizes, seen from t order by id')).toEqual([
    'a|1.00|2.00|calm|{1,NULL}|2024-01-01 17:00:00',
    'b|NULL|NULL|NULL|NULL|NULL',
    'd|NULL|NULL|NULL|NULL|NULL',
  ]);
  const [id] = await query(`select id from t where "Full Name" = 'b'`);
  expect((await query(PROBLEMS)).sort()).toEqual([
    `${id}|mood|"cross"|is not a value of the type mood`,
    `${id}|nick|"ace"|has no column to go to`,
    `${id}|price|1.234|has more decimals than the 2 that this field keeps`,
    `${id}|twice|9|is for a column that the database fills itself`,
    expect.stringMatching(/^NULL\|NULL\|.*kept with its record.*t_price_check/),
    expect.stringMatching(/^NULL\|NULL\|.*too long.*Its Full Name is longer than the 5 characters/),
  ]);
  await runCli(['undo', 't'], { url });
  expect(await query('select count(*) from t')).toEqual(['0']);
});

test("a merge into someone else's table goes by its composite key, around what it refuses", async () => {
  const { db, query } = await newDatabase();
  await query(`create table t (a int, b text, n int check (n > 0), primary key (a, b));
    insert into t values (1, 'x', 1), (1, 'y', 1); create view v as select * from t`);
  const records = [
    { a: 1, b: 'x', n: -1 },
    { a: 1, b: 'y', n: 2 },
    { a: 2, b: 'x', n: 3 },
  ];
  expect(await importRecords(db, 't', records, { mode: 'merge' })).toMatchObject({ added: 1, changed: 1, problems: 1 });
  expect(await query('select * from t order by a, b')).toEqual(['1|x|1', '1|y|2', '2|x|3']);
  expect((await previewRecords(db, records, { table: 'v' })).obstacle).toMatch(/view/);
  expect((await previewRecords(db, records, { table: 't', fields: { n: { type: 'text' } } })).obstacle).toMatch(
    /Keep that type/,
  );
});

test('a rule that ties two fields together never sees a row half merged, or half undone', async () => {
  const { db, url, query } = await newDatabase();
  await query(`create table t (id int primary key, low int, high int, note text, check (high - low = 1));
    insert into t values (1, 1, 2, 'a'), (2, 1, 2, 'b')`);
  const records = [
    { id: 1, low: 7, high: 8 },
    { id: 2, note: null },
  ];
  const rows = () => query('select * from t order by id');
  expect(await importRecords(db, 't', records, merge)).toMatchObject({ changed: 2, problems: 0 });
  await runCli(['undo', 't'], { url });
  expect(await rows()).toEqual(['1|1|2|a', '2|1|2|b']);
  await runCli(['redo', 't'], { url });
  expect(await rows()).toEqual(['1|7|8|a', '2|1|2|NULL']);
  await query(`update t set note = 'theirs' where id = 2`);
  expect((await runCli(['undo', 't'], { url })).stderr).toMatch(/note in row 2 has changed/);
  expect(await rows()).toEqual(['1|7|8|a', '2|1|2|theirs']);
});

test('of two merged records that want one unique value, the later is refused', async () => {
  const { db, query } = await newDatabase();
  await query(`create table t (id int primary key, name text unique); insert into t values (1, 'a'), (2, 'b')`);
  await importRecords(
    db,
    't',
    [
      { id: 1, name: 'c' },
      { id: 2, name: 'c' },
    ],
    merge,
  );
  expect(await query('select * from t order by id')).toEqual(['1|c', '2|b']);
  expect(await query(REASONS)).toEqual(["Another row already has this record's name"]);
});

test('each refusal is told in plain words, and a record may refer to a later one', async () => {
  const { db, query } = await newDatabase();
  await query(`create table t (id int primary key, boss int references t, name text not null default '' unique);
    create function sift() returns trigger language plpgsql as $$ begin
      if new.name = 'loud' then raise 'Too loud'; end if;
      return case when new.name is distinct from 'skipped' then new end;
    end $$;
    create trigger sift before insert on t for each row execute function sift()`);
  const long = Array.from({ length: 3000 }, (_, n) => ((n * n * 7919) % 65_521).toString(36)).join('');
  await importRecords(
    db,
    't',
    [
      { id: 1, name: 'first', boss: 8 },
      { id: 2, name: null },
      { id: 3, name: 'skipped' },
      { id: 4, name: 'loud' },
      { id: 5, name: long },
      { id: 6, name: 'stray', boss: 99 },
      { id: 7, name: 'odd', nick: 'seven' },
      { id: 8, name: 'last' },
    ],
    append,
  );
  expect(await query('select id from t order by id')).toEqual(['1', '7', '8']);
  expect(await query(REASONS)).toEqual([
    'The table needs a value for name',
    'The table refuses this record: a trigger leaves it out',
    'The table refuses this record: Too loud',
    'The record is too large for the table or for one of its indexes',
    'The row that this record refers to by its boss is not there',
    'has no column to go to',
  ]);
  expect((await query(PROBLEMS)).at(-1)).toMatch(/^7\|nick/);
});

test('refusals at any distance from one another cost no other record', async () => {
  const { db, query } = await newDatabase();
  await query('create table t (id int primary key, n int check (n > 0))');
  const isBad = (id) => id < 40 || Number.isInteger(Math.sqrt(id)) || id === 999;
  const ids = Array.from({ length: 1000 }, (_, id) => id);
  await importRecords(
    db,
    't',
    ids.map((id) => ({ id, n: isBad(id) ? 0 : 1 })),
    append,
  );
  expect((await query('select id from t order by id')).map(Number)).toEqual(ids.filter((id) => !isBad(id)));
  const refused = await query(`select original::json ->> 'id' from tagwell.problems order by id`);
  expect(refused.map(Number)).toEqual(ids.filter(isBad));
});

test('what a type unknown to Tagwell would cut is a problem, and its lists stay lists', async () => {
  const { db, url, query } = await newDatabase();
  const kinds = [
    ['money', 1.25, 1.239],
    ['time(0)', '10:00:00', '10:00:00.7'],
    ['time', '10:00:00', '10:00+02'],
    ['bit(3)', '101', '10101'],
    ['numeric(4, 2)[]', [1.25], [1.239]],
    ['real[]', [0.1], [0.123456789012]],
    ['date[]', ['2020-01-01'], ['2020-01-01T10:00']],
    ['timestamp[]', ['2020-01-01T10:00:00'], ['2020-01-01T10:00:00-0700']],
    ['int[]', [1, null], [[1], [2, 3]]],
  ];
  await query(`create table t (id serial primary key, ${kinds.map(([type], n) => `f${n} ${type}`).join()})`);
  const record = (side) => Object.fromEntries(kinds.map((kind, n) => [`f${n}`, kind[side]]));
  await importRecords(db, 't', [record(1), record(2)], append);
  const cli = (...args) => runCli(args, { url });
  expect((await cli('problems', 't', '--json')).json()).toMatchObject(kinds.map(([, , value]) => ({ row: 2, value })));
  expect((await cli('set', 't', 'f0', '1.239', '--where', 'id:2')).stderr).toMatch(/cut or rounded/);
  await cli('set', 't', 'f8', '[3, 4]', '--where', 'id:2');
  expect((await cli('export', 't')).json()).toMatchObject([
    { ...record(1), f0: expect.stringMatching(/1.25/) },
    { f0: null, f8: [3, 4] },
  ]);
});
