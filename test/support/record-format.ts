import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { homePaths } from '../../electron/app/paths';
import { openSavedConnections } from '../../electron/connections/saved';
import { openMemory } from '../../electron/desktop/memory';
import { jsonFromCli, runCli } from './cli';
import { correcting } from './corrections';
import { newDatabase, silentLog } from './database';
import { importRecords } from './import';
import { searcher } from './search';
import { updating } from './updates';

const HEROES = `{"id": 1, "name": "Ember Fox", "tags": ["pilot", "Pilot "], "awards": 15, "base": {"city": "Łódź"}}
{"id": 2, "name": "", "tags": [], "awards": 0, "rate": 0.10000000000000000001, "born": "1990-02-28"}
{"id": 3, "name": "Night\\tHeron", "tags": null, "awards": null, "due": "2022-03-26T13:00:00.000001-0700"}
{"id": 4, "name": "nul \\u0000", "tags": ["medic"], "awards": 9223372036854775807, "gear": [{"a": 1.10}]}
{"broken
{"id": 5, "name": "7", "active": false, "seen": "2021-01-01T08:30:00"}
`;
const SORTS_OF_STEP = [
  (heroes) => heroes.edit(3, 'awards', null, '4'),
  (heroes) => heroes.fix('tags', { kind: 'merge-tags', merges: [{ tags: ['Pilot '], into: 'pilot' }] }),
  ({ db }) => importRecords(db, 'heroes', [{ id: 1, awards: 1.5, rank: 'A' }, { id: 6 }], { mode: 'merge' }),
  (heroes) => heroes.call('rows.delete', { keys: ['2'] }),
  (heroes) => heroes.fix('name', { kind: 'retype', type: 'bigint', zone: 'UTC', delimiter: ',' }),
  (heroes) => heroes.call('problems.dismissAll', { field: null }),
];

/** Stands in for the system keyring. */
const secrets = { encrypt: async (text) => btoa(text), decrypt: async (sealed) => atob(sealed) };

/** A table's records and open problems, as the command line prints them. */
export async function stateOf(url, table) {
  const lines = async (...args) => (await runCli(args, { url })).stdout.trimEnd().split('\n');
  const problems = await jsonFromCli(['problems', table], { url });
  return {
    records: await lines('export', table, '--format', 'ndjson'),
    problems: problems.map(({ row, field, value, line }) => [row, field, value, line]),
  };
}

/** What a user's settings files hold, as the program reads them. */
export async function settingsIn(folder) {
  const paths = homePaths({ TAGWELL_HOME: folder });
  const saved = openSavedConnections(paths, secrets, silentLog);
  return {
    remembered: openMemory(paths.settings, silentLog).read(),
    current: saved.lastId(),
    connections: saved.list(),
    logins: await Promise.all(saved.list().map(saved.loginFor)),
  };
}

async function recordSettings(folder) {
  const paths = homePaths({ TAGWELL_HOME: folder });
  openMemory(paths.settings, silentLog).update({
    preferences: {
      zone: 'Asia/Kolkata',
      columnWidths: { heroes: { name: 240 } },
      lastTable: { schema: 'public', name: 'heroes' },
      panelTab: 'history',
      panelOpen: false,
    },
    bounds: { x: 10, y: 20, width: 1200, height: 700 },
    maximized: true,
    recentFiles: ['data/heroes.json'],
    lastFolder: 'data',
  });
  const saved = openSavedConnections(paths, secrets, silentLog);
  const address = { host: 'db.example.com', port: '6432', dbname: 'team', user: 'analyst', sslmode: 'verify-full' };
  await saved.save({ id: 'team', name: 'Team', address, readOnly: true, password: 'made-up' });
  saved.rememberLast('team');
  return settingsIn(folder);
}

/** A table with a rule, a field that a rule makes, a corrected list, a conflict and a row that the user added. */
async function recordCleaning(database) {
  const books = updating(database, 'books');
  await importRecords(database.db, 'books', [
    { id: 1, by: 'Ada King', pages: 0, tags: ['a'] },
    { id: 2, by: 'Bo Li', pages: 20 },
  ]);
  await books.rule('pages', { kind: 'placeholders', values: ['0'] });
  await books.apply({ kind: 'split', field: 'by', separator: ' ', names: ['first', 'last'] }, { keep: true });
  await books.set('pages', '21', 'id:2');
  await books.fix('tags', { kind: 'add-tags', tags: ['mine'] }, { search: { query: 'id:1' } });
  await books.call('rows.add', { values: [{ field: 'id', value: '9' }] });
  await books.update([
    { id: 1, tags: ['a'] },
    { id: 2, pages: 22 },
  ]);
}

/** Fills `folder` with what this version stores, and with what any later one must find there. */
export async function recordFormat(folder) {
  mkdirSync(folder, { recursive: true });
  const database = await newDatabase();
  const { db, url, query } = database;
  const heroes = correcting(database, 'heroes');
  await importRecords(db, 'heroes', HEROES);
  await searcher(db, 'heroes').call('search.save', { name: 'Pilots', search: { query: 'pilot' } });
  const states = [await stateOf(url, 'heroes')];
  for (const step of SORTS_OF_STEP) {
    await step(heroes);
    states.push(await stateOf(url, 'heroes'));
  }
  await importRecords(db, 'first_name', [{ kept: true }]);
  await correcting(database, 'first_name').call('tables.rename', { name: 'deleted' });
  await correcting(database, 'deleted').call('tables.delete');
  await query(`create table theirs (a int, b text, n int, primary key (a, b)); insert into theirs values (1, 'x', 1)`);
  await runCli(['set', 'theirs', 'n', '2', '--where', ''], { url });
  await recordCleaning(database);
  await runCli(['backup', join(folder, 'all.tagwell')], { url });
  const expected = { states, settings: await recordSettings(folder) };
  writeFileSync(join(folder, 'expected.json'), `${JSON.stringify(expected, null, 1)}\n`);
}
