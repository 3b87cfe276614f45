import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonFromCli, newFolder, runCli } from '../support/cli';
import { newDatabase } from '../support/database';

/** Not Citus: it only refuses a table with triggers and marks one that it takes, both as Citus does. */
const STAND_IN = `
  create function citus_truncate_trigger() returns trigger language plpgsql as 'begin return null; end';
  create function create_distributed_table(name regclass, by_column text) returns void language plpgsql as $$ begin
    if exists (select from pg_trigger where tgrelid = name) then raise 'it has triggers'; end if;
    execute format('create trigger marked after truncate on %s execute function citus_truncate_trigger()', name);
  end $$`;

test('a table is freed of its triggers for Citus, gets none back, and still counts its tags right', async () => {
  const { url, query } = await newDatabase();
  const cli = (...args) => jsonFromCli(args, { url });
  const file = join(newFolder(), 'heroes.json');
  writeFileSync(file, '[{"tags": ["pilot"]}, {"tags": ["healer"]}]');
  await cli('import', file);
  expect((await runCli(['db', 'distribute', 'heroes'], { url })).stderr).toMatch(/has no Citus/);

  await query(STAND_IN);
  expect(await cli('db', 'distribute', 'heroes')).toEqual({ table: 'heroes', changed: true });
  expect(await cli('db', 'distribute', 'heroes')).toEqual({ table: 'heroes', changed: false });
  const pilots = async () => (await runCli(['search', 'heroes', 'pilot', '--count'], { url })).stdout;
  await cli('import', file, '--mode', 'append');
  expect(await pilots()).toBe('2\n');
  await cli('undo', 'heroes');
  expect(await pilots()).toBe('1\n');
  expect(await query(`select tgname from pg_trigger where tgrelid = 'heroes'::regclass`)).toEqual(['marked']);
});
