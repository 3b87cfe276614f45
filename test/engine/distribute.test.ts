import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findViews } from '../../electron/backup/definitions';
import { jsonFromCli, newFolder, runCli } from '../support/cli';
import { asAdmin, newDatabase, query } from '../support/database';

/**
 * Not Citus, but it refuses a table with triggers and marks one that it takes, as Citus does. It also refuses what Citus
 * most often would: a statement that changes rows, and either turns values into text or reads the bookkeeping.
 */
const STAND_IN = `
  create function citus_truncate_trigger() returns trigger language plpgsql as $$ begin
    if current_query() ~ '::text|tagwell[.]' then raise 'Citus would refuse %', current_query(); end if;
    return null;
  end $$;
  create function create_distributed_table(name regclass, by_column text) returns void language plpgsql as $$ begin
    if exists (select from pg_trigger where tgrelid = name) then raise 'it has triggers'; end if;
    execute format('create trigger marked after update or delete on %s execute function citus_truncate_trigger()', name);
  end $$`;

test('a table is freed of its triggers for Citus, gets none back, and is changed only by SQL that Citus takes', async () => {
  const { url } = await newDatabase();
  const cli = (...args) => jsonFromCli(args, { url });
  const file = join(newFolder(), 'heroes.json');
  writeFileSync(file, '[{"id": 1, "tags": ["pilot"]}, {"id": 2, "tags": ["healer"]}]');
  await cli('import', file);
  expect((await runCli(['db', 'distribute', 'heroes'], { url })).stderr).toMatch(/has no Citus/);

  await query(url, STAND_IN);
  await query(asAdmin(url), `alter database ${new URL(url).pathname.slice(1)} set citus.version = 'stand-in'`);
  expect(await cli('db', 'distribute', 'heroes')).toEqual({ table: 'heroes', changed: true });
  expect(await cli('db', 'distribute', 'heroes')).toEqual({ table: 'heroes', changed: false });
  const pilots = async () => (await runCli(['search', 'heroes', 'pilot', '--count'], { url })).stdout;
  await cli('import', file, '--mode', 'append');
  expect(await pilots()).toBe('2\n');
  await cli('undo', 'heroes');
  expect(await pilots()).toBe('1\n');
  writeFileSync(file, '[{"id": 2, "tags": ["pilot"]}, {"id": 3, "tags": ["pilot"]}]');
  const counts = await cli('import', file, '--mode', 'update', '--remove-missing');
  expect([counts, await pilots()]).toMatchObject([[{ added: 1, changed: 1, removed: 1 }], '2\n']);
  expect(await query(url, `select tgname from pg_trigger where tgrelid = 'heroes'::regclass`)).toEqual(['marked']);
});

test("a backup leaves an extension's views to the extension", async () => {
  const { url, db } = await newDatabase();
  await query(url, 'create view mine as select 1; create view citus_tables as select 1');
  await query(asAdmin(url), 'alter extension plpgsql add view public.citus_tables');
  expect(await db.read(findViews)).toMatchObject([{ name: 'mine' }]);
});
