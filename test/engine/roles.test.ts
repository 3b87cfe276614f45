import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder, runCli } from '../support/cli';
import { asAdmin, newDatabase, newRole, query } from '../support/database';
import { importRecords } from '../support/import';
import { updating } from '../support/updates';

const LEADS = `create table leads (id int primary key, tags text[], score int);
  insert into leads values (1, '{warm}', null), (2, '{cold}', 3)`;
const FIX = ['set', 'leads', 'score', '5', '--where', 'warm'];

async function succeeds(url, ...args) {
  const { code, stdout, stderr } = await runCli(args, { url });
  expect(code, stderr).toBe(0);
  return stdout.trim();
}

test.each([
  ['cannot create the schema', false],
  ["cannot see someone else's bookkeeping", true],
])('a role that %s can browse, search and export, and is told why it cannot change', async (_, hasBookkeeping) => {
  const { url } = await newDatabase();
  const reader = await newRole(url);
  await query(url, `${LEADS}; grant select, update on leads to ${reader.name}`);
  if (hasBookkeeping) await succeeds(url, 'set', 'leads', 'score', '4', '--where', 'cold');
  expect(await succeeds(reader.url, 'tables')).toContain('leads');
  expect(await succeeds(reader.url, 'search', 'leads', 'WARM', '--count')).toBe('1');
  expect(JSON.parse(await succeeds(reader.url, 'export', 'leads', 'warm'))).toEqual([
    { id: 1, tags: ['warm'], score: null },
  ]);
  expect((await runCli(FIX, { url: reader.url })).stderr).toMatch(/may not set up or use the schema "tagwell"/);
  expect(await query(url, `select to_regnamespace('tagwell') is not null`)).toEqual([hasBookkeeping ? 't' : 'f']);
});

test('a schema that an administrator made serves a role that cannot make one', async () => {
  const { url } = await newDatabase();
  const editor = await newRole(url);
  await query(
    url,
    `${LEADS}; grant select, update on leads to ${editor.name};
    create schema tagwell; grant usage, create on schema tagwell to ${editor.name}`,
  );
  await succeeds(editor.url, ...FIX);
  expect(await query(url, 'select score from leads order by id')).toEqual(['5', '3']);
});

test('tables do not land in the bookkeeping when its schema leads the search path', async () => {
  const { url } = await newDatabase();
  await query(asAdmin(url), `alter database ${new URL(url).pathname.slice(1)} set search_path = tagwell, public`);
  const role = await newRole(url, `in role ${new URL(url).username}`);
  const file = join(newFolder(), 'heroes.json');
  writeFileSync(file, '[{"name": "Quartz"}]');
  await succeeds(role.url, 'import', file);
  expect(JSON.parse(await succeeds(role.url, 'tables', '--json'))).toMatchObject([
    { schema: 'public', label: 'heroes' },
  ]);
});

test("the members of a group role share the history, and can alter and undo each other's work", async () => {
  const { url } = await newDatabase();
  const team = await newRole(url);
  await query(asAdmin(url), `alter database ${new URL(url).pathname.slice(1)} owner to ${team.name}`);
  const [ann, bob] = [await newRole(url, `in role ${team.name}`), await newRole(url, `in role ${team.name}`)];
  const [first, second] = ['heroes.json', 'more.json'].map((name) => join(newFolder(), name));
  writeFileSync(first, '[{"name": "Quartz", "tags": ["pilot"]}]');
  writeFileSync(second, '[{"name": "Vesper", "tags": ["pilot"], "powers": ["flight"]}]');

  await succeeds(ann.url, 'import', first);
  await succeeds(bob.url, 'import', second, '--table', 'heroes', '--mode', 'append');
  expect(await succeeds(ann.url, 'search', 'heroes', 'pilot', '--count')).toBe('2');
  await succeeds(ann.url, 'undo', 'heroes');
  await succeeds(bob.url, 'undo', 'heroes');
  await succeeds(ann.url, 'redo', 'heroes');
  expect(await query(bob.url, 'select name from heroes')).toEqual(['Quartz']);
});

test('in a database that publishes all its tables, import, set, update, undo and clearing work', async () => {
  const database = await newDatabase();
  await query(asAdmin(database.url), 'set client_min_messages = error; create publication everything for all tables');
  await importRecords(database.db, 't', [
    { id: 1, n: 1, tags: ['a'] },
    { id: 2, n: 'N/A', tags: [] },
  ]);
  const t = updating(database);
  await t.set('n', '7');
  await t.update([{ id: 1, n: 2, tags: ['b'] }], { removeMissing: true });
  await t.undo();
  await t.undo();
  await t.call('history.clear', { keep: 0 });
  await t.query('truncate t');
  const withoutIdentity = `select relname from pg_class c where relnamespace = 'tagwell'::regnamespace and relkind = 'r'
    and relreplident <> 'f' and not exists (select from pg_index where indrelid = c.oid and indisprimary)`;
  expect(await t.query(withoutIdentity)).toEqual([]);
});
