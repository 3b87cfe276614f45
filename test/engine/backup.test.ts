import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import pg from 'pg';
import { expect, test } from 'vitest';
import { readArchive } from '../../electron/backup/archive';
import { backUp } from '../../electron/backup/back-up';
import { restore } from '../../electron/backup/restore';
import { CURRENT_VERSION, migrate } from '../../electron/postgres/migrate';
import { jsonFromCli, newFolder, runCli } from '../support/cli';
import { newDatabase, openUrl } from '../support/database';
import { runs } from '../support/runs';

const HEROES = `${Array.from({ length: 12 }, (_, n) => `{"name": "Hero ${n}", "heroTags": ["pilot"], "awards": ${n}}`).join('\n')}
{"name": "\\\\.\\n\\\\.\\n\\t中", "heroTags": [], "awards": "twelve", "rate": 0.10000000000000000001}
{"name": "", "heroTags": null, "awards": null, "due": "2022-03-26T13:00:00.000001-0700"}
{"broken`;

/** A database with the command line on it. `ok` expects success and gives the JSON. */
async function newPlace() {
  const place = { ...(await newDatabase()), home: newFolder() };
  const cli = (...args) => runCli(args, place);
  const ok = (...args) => jsonFromCli(args, place);
  const load = (table, text = HEROES) => {
    writeFileSync(join(place.home, `${table}.jsonl`), `${text}\n{}\n`);
    return ok('import', join(place.home, `${table}.jsonl`));
  };
  return { ...place, cli, ok, load, file: join(newFolder(), 'all.tagwell') };
}

/** Every row of every table, the bookkeeping's too, apart from what is worked out again. */
async function contents({ query }) {
  const tables = await query(`select oid::regclass::text from pg_class where relkind = 'r' and oid >= 16384
    and relname not in ('migrations', 'tag_counts', 'tag_stamps', 'counted_fields') order by 1`);
  const rows = [];
  const whole = (table) =>
    table === 'tagwell.tables' ? `to_jsonb(t) - '{seen_home,seen_oid,seen_name}'::text[]` : 't';
  for (const table of tables)
    rows.push([table, await query(`select (${whole(table)})::text from ${table} t order by 1`)]);
  return rows;
}

test('a restored database has every row, problem and saved search, and its history goes on', async () => {
  const [from, to] = [await newPlace(), await newPlace()];
  await from.load('heroes');
  await from.load('gone');
  await from.load('dropped');
  await from.query(
    `insert into tagwell.saved_searches select min(id), 'Pilots', '{"query":"pilot"}' from tagwell.tables`,
  );
  await from.ok('undo', 'gone');
  await from.ok('set', 'heroes', 'awards', '99', '--where', 'pilot');
  await from.ok('backup', from.file);
  await to.ok('restore', from.file);
  expect(await contents(to)).toEqual(await contents(from));

  await from.query('drop table dropped');
  expect(await from.ok('backup', from.file)).toMatchObject({ tables: ['heroes'], leftOut: [] });
  expect(await to.ok('restore', from.file, '--replace')).toMatchObject({ tables: ['heroes'], leftOut: [] });
  expect(await to.ok('export', 'heroes')).toEqual(await from.ok('export', 'heroes'));
  expect(await to.ok('problems', 'heroes')).toHaveLength(2);
  await to.ok('undo', 'heroes');
  await to.ok('redo', 'gone');
  await to.load('next');
  expect(await to.query(`insert into heroes (hero_tags) values ('{Pilot,new}') returning _row > 14`)).toEqual(['t']);
  expect(await to.query('select sum(awards), (select count(*) from gone) from heroes')).toEqual(['66|15']);
  expect(await to.ok('search', 'heroes', 'pilot', '--count')).toBe(13);
  expect(await to.query(`select count(*) from pg_indexes where tablename = 'heroes'`)).toEqual(['2']);
});

test("another program's tables keep their keys, defaults and views, and what is left out is named", async () => {
  const [from, to] = [await newPlace(), await newPlace()];
  await from.query(`create schema "Sales"; create type mood as enum ('glad');
    create function shout(text) returns text language sql immutable as 'select upper($1)';
    create table "Sales".teams (id int generated always as identity (start 10 increment 5) primary key, at float8);
    create table leads (id serial primary key, team int references "Sales".teams, name varchar(9) not null unique,
      score int default 1 check (score > 0), twice int generated always as (score * 2) stored,
      loud text generated always as (shout(name)) stored, mood mood default 'glad', moods mood[], raw bytea);
    create index by_score on leads (score); create view warm as select name from leads where score > 1;
    create table parts (n int primary key) partition by hash (n);
    create table part partition of parts for values with (modulus 1, remainder 0);
    create table bare (); insert into bare default values; insert into parts values (1);
    insert into "Sales".teams (at) values (0.1::float8 + 0.2);
    insert into leads (team, name, score, moods, raw) values (10, 'a', 2, '{glad}', '\\x005c2e')`);
  const saved = await from.cli('backup', from.file);
  expect(saved.stderr).toMatch(
    /Not in the backup: .*partitions of public.parts.*type public.mood.*function public.shout/,
  );
  expect((await to.ok('restore', from.file)).leftOut).toContain('the default of public.leads.mood');
  const everything = `select l.*, t.*, (table warm), (table parts), (select count(*) from bare) from leads l, "Sales".teams t`;
  expect(await to.query(everything)).toEqual(await from.query(everything));
  expect(await to.query(`insert into leads (name) values ('b') returning id, score, twice`)).toEqual(['2|1|2']);
  expect(await to.query(`insert into "Sales".teams default values returning id`)).toEqual(['15']);
  for (const change of [`name = 'a'`, 'score = 0', 'team = 1', 'name = null']) {
    await expect(to.query(`update leads set ${change}`)).rejects.toThrow(/violates/);
  }
  await to.query(
    'create trigger quiet before update on leads for each row execute function suppress_redundant_updates_trigger()',
  );
  await to.query('create policy mine on leads using (true)');
  expect((await to.cli('restore', from.file, '--replace')).stderr).toMatch(
    /saved in .*, without trigger quiet .* policy mine/,
  );
  expect(await to.query(everything)).toEqual(await from.query(everything));
});

test('a restore replaces nothing unasked, and saves what it replaces', async () => {
  const [from, to] = [await newPlace(), await newPlace()];
  await from.load('heroes');
  await from.ok('backup', from.file);
  await to.load('mine', '{"n": 1}');
  await to.query('create table theirs as select 1 as n');
  const before = await contents(to);
  expect(await to.cli('restore', from.file)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/now: mine\..*--replace/s),
  });
  await to.query('create view needs_it as table mine');
  expect((await to.cli('restore', from.file, '--replace')).stderr).toMatch(/depends on this/);
  await to.query('drop view needs_it');
  const cancelling = new AbortController();
  const onProgress = ({ doing }) => doing === 'Restoring heroes' && cancelling.abort();
  const options = { replace: true, backupFolder: to.home, signal: cancelling.signal, onProgress };
  await expect(restore(to.db, from.file, options)).rejects.toMatchObject({ kind: 'cancelled' });
  expect(await contents(to)).toEqual(before);

  const { replaced } = await to.ok('restore', from.file, '--replace');
  expect((await to.ok('tables')).map((table) => table.name)).toEqual(['heroes', 'theirs']);
  await to.ok('restore', replaced.file, '--replace');
  expect(await contents(to)).toEqual(before);
});

test('a backup of an older format is brought up to date', async () => {
  const [from, to] = [await newPlace(), await newPlace()];
  const client = new pg.Client(from.url);
  await client.connect();
  await migrate(client, 1).finally(() => client.end());
  await from.query(`create table old (_row bigint primary key, tags text[]); insert into old values (1, '{pilot}');
    insert into tagwell.tables (relation, own) values ('old', true);
    insert into tagwell.fields values (1, 'tags', '[["Tags"]]', null)`);
  await openUrl(from.url, { readOnly: true }).read((tx) => backUp(tx, from.file));
  expect(await readArchive(from.file, async ({ manifest }) => manifest.bookkeeping.version)).toBe(1);
  await to.ok('restore', from.file);
  expect(await to.query('select max(version) from tagwell.migrations')).toEqual([String(CURRENT_VERSION)]);
  expect(await to.ok('export', 'old', 'pilot')).toEqual([{ Tags: ['pilot'] }]);
});

test('a file that is damaged, newer or something else is refused before anything changes', async () => {
  const [from, to] = [await newPlace(), await newPlace()];
  await from.load('heroes');
  await from.ok('backup', from.file);
  const whole = readFileSync(from.file);
  const edited = (pattern, text) => gzipSync(gunzipSync(whole).toString().replace(pattern, text));
  for (const [bytes, message] of [
    [whole.subarray(0, -1), /damaged or cut short/],
    [whole.subarray(0, whole.length / 2), /damaged or cut short/],
    [whole.map((byte, at) => (at === whole.length - 6 ? ~byte : byte)), /damaged or cut short/],
    [edited(/\\\.\n$/, ''), /damaged or cut short/],
    [edited(/"tables"/, '"chairs"'), /damaged or cut short/],
    [edited(/"tagwellBackup":1/, '"tagwellBackup":2'), /A newer Tagwell made/],
    [edited(/"version":\d+/, '"version":999'), /A newer Tagwell made/],
    ['[{"name": "Quartz"}]', /not a Tagwell backup/],
    [gzipSync('[{"name": "Quartz"}]'), /not a Tagwell backup/],
    ['', /not a Tagwell backup|cut short/],
  ]) {
    writeFileSync(to.file, bytes);
    expect(await to.cli('restore', to.file)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  }
  expect((await to.cli('restore', to.home)).stderr).toMatch(/is a folder/);
  expect(await contents(to)).toEqual([]);
});

test('the rows of a backup come apart rightly wherever its chunks end', async () => {
  const { ok, file } = await newPlace();
  await ok('backup', file);
  const [header] = gunzipSync(readFileSync(file)).toString().split('\n');
  const rows = fc
    .array(fc.constantFrom('\n', '\\\\.\n', '.\n', '\\N\n'), { maxLength: 3 })
    .map((lines) => lines.join(''));
  const property = fc.asyncProperty(fc.nat(24), fc.array(rows, { maxLength: 4 }), async (short, rest) => {
    const sections = [`${'x'.repeat(2 ** 18 - header.length - short)}\n`, ...rest];
    writeFileSync(file, gzipSync(`${header}\n${sections.map((section) => `${section}\\.\n`).join('')}`));
    await readArchive(file, async (archive) => {
      for (const section of sections) {
        let text = '';
        for await (const chunk of archive.nextRows()) text += chunk;
        expect(text === section).toBe(true);
      }
      await archive.verify();
    });
  });
  await fc.assert(property, { seed: 1, numRuns: runs(30) });
});

test('a backup writes over no other kind of file, and a failed one leaves the last one as it was', async () => {
  const { db, cli, ok, load, home, file } = await newPlace();
  await load('heroes');
  expect((await cli('backup', join(home, 'heroes.jsonl'))).stderr).toMatch(/exists and is not a Tagwell backup/);
  expect((await cli('backup', join(home, 'no', 'folder'))).stderr).toMatch(/folder does not exist/);
  await ok('backup', file);
  const last = readFileSync(file);
  const cancelling = new AbortController();
  const cancelled = db.read((tx) => backUp(tx, file, () => cancelling.abort()), cancelling.signal);
  await expect(cancelled).rejects.toMatchObject({ kind: 'cancelled' });
  if (existsSync('/dev/full')) {
    await expect(db.read((tx) => backUp(tx, '/dev/full'))).rejects.toMatchObject({ kind: 'disk-full' });
  }
  expect([readFileSync(file), readdirSync(dirname(file))]).toEqual([last, ['all.tagwell']]);
});

test('a copied table has its keys and open problems, and the copy can be undone', async () => {
  const [from, to] = [await newPlace(), await newPlace()];
  await from.load('heroes');
  await to.load('heroes', '{"n": 1}');
  await from.query('create table theirs ()');
  const copy = ['db', 'copy', 'heroes', '--to', to.url];
  expect((await from.cli(...copy)).stderr).toMatch(/already has a table “heroes”/);
  expect((await from.cli('db', 'copy', 'theirs', '--to', to.url)).stderr).toMatch(/Another program made theirs/);
  expect(await from.ok(...copy, '--as', 'Copy 1')).toEqual({
    table: { schema: 'public', name: 'Copy 1' },
    rows: 15,
    problems: 2,
  });
  for (const command of ['export', 'problems']) {
    const withoutIds = (records) => records.map(({ id: _, ...rest }) => rest);
    expect(withoutIds(await to.ok(command, 'Copy 1'))).toEqual(withoutIds(await from.ok(command, 'heroes')));
  }
  expect(await to.ok('search', 'Copy 1', 'pilot', '--count')).toBe(12);
  await to.ok('undo', 'Copy 1');
  expect((await to.ok('tables')).map((table) => table.name)).toEqual(['heroes']);
});
