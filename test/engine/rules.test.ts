import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandLine } from '../support/commands';
import { correcting } from '../support/corrections';
import { newUsedDatabase } from '../support/database';
import { searcher } from '../support/search';

const BOOKS = [
  { id: 1, title: ' Dune ', pages: 0, shelf: 'a', tags: ['SciFi'], by: [{ name: 'Frank Herbert' }] },
  { id: 2, title: 'Emma', pages: 0, shelf: 'b', tags: [], by: [] },
];

async function withBooks() {
  const line = await commandLine();
  await line.load('t', BOOKS);
  const rules = async (table = 't') => (await line.ok('rules', table)).stdout.trimEnd().split('\n');
  return { ...line, rules };
}

test('rules are kept once, changed and undone, and follow a field that anyone renames', async () => {
  const line = await withBooks();
  const { ok, refused, query, rules, db } = line;
  await ok('fix', 't', 'PAGES', 'unknown', '0', '--where', 'Shelf:a', '--keep');
  await ok('fix', 't', 'title', 'trim', '--keep');
  expect((await ok('fix', 't', 'title', 'trim', '--keep')).stdout).toBe('No row needed to change.\n');
  await ok('fix', 't', 'tags', 'remove-tags', 'absent', '--keep');
  const kept = ['1. Turn 0 in pages into unknown where shelf:a', '2. Trim title', '3. Remove “absent” from tags'];
  expect(await rules()).toEqual(kept);
  expect(await query('select operation from tagwell.history order by id desc limit 1')).toEqual([
    '{"version":1,"kind":"remove-tags","field":"tags","tags":["absent"]}',
  ]);

  await ok('rules', 't', '--move', '3', '--to', '1');
  await ok('rules', 't', '--off', '3');
  await ok('rules', 't', '--remove', '2');
  expect(await rules()).toEqual(['1. Remove “absent” from tags', '2. (off) Trim title']);
  for (let step = 0; step < 3; step++) await ok('undo', 't');
  expect(await rules()).toEqual(kept);
  await ok('undo', 't');
  expect(await rules()).toEqual(kept.slice(0, 2));

  const { call } = searcher(db, 't');
  await call('search.save', { name: 'mine', search: { query: 'shelf:a OR pages>1' } });
  const saved = async () => (await call('search.saved'))[0].search.query;
  await ok('field', 't', 'rename', 'shelf', 'my shelf');
  expect(await saved()).toBe('"my shelf":a OR pages>1');
  expect((await rules())[0]).toBe('1. Turn 0 in pages into unknown where "my shelf":a');
  await ok('undo', 't');
  expect(await saved()).toBe('shelf:a OR pages>1');
  await query('alter table t rename shelf to x; alter table t rename title to shelf; alter table t rename x to title');
  expect(await rules()).toEqual(['1. Turn 0 in pages into unknown where title:a', '2. Trim shelf']);

  await ok('field', 't', 'delete', 'shelf');
  await ok('field', 't', 'add', 'shelf', 'text');
  await ok('fix', 't', 'pages', 'type', 'date');
  expect((await ok('rules', 't', '--json')).json().map(({ broken }) => broken)).toEqual([
    '“0” is not a date.',
    'Its field title is gone.',
  ]);

  expect(await refused('rules', 't', '--remove', '3')).toMatch(/no rule 3.*has 2 rules/s);
  expect(await refused('fix', 't', 'id', 'type', 'text', '--keep')).toMatch(/cannot be a rule/);
  expect(await refused('fix', 't', 'id', 'set', '1', '--where', '_row:1', '--keep')).toMatch(/cannot use “_row:1”/);
  await expect(
    correcting(line).apply({ kind: 'set', field: 'id', value: '5' }, { scope: { keys: ['1'] }, keep: true }),
  ).rejects.toThrow(/by a query/);
});

test('saved rules load into another table as one step, and a bad file is refused with its cause', async () => {
  const { ok, refused, load, file, query, rules } = await withBooks();
  await ok('fix', 't', 'tags', 'merge-tags', "it's'); drop table t; --", 'SciFi', '--keep');
  await ok('field', 't', 'extract', 'by.name', 'authors', '--keep');
  await ok('fix', 't', 'authors', 'replace', 'Frank', 'F. Frank', '--keep');
  await ok('fix', 't', 'pages', 'set', '1', '--keep');
  await ok('rules', 't', '--off', '4');
  const path = file('rules.json', '');
  await ok('rules', 't', '--export', path);
  await load('u', BOOKS);
  const before = (await ok('export', 'u')).stdout;

  const good = JSON.parse(readFileSync(path, 'utf8'));
  const withRule = (operation) => ({ ...good, rules: [...good.rules, { operation }] });
  for (const [content, message] of [
    ['{"tagwellRules": 1,', /not valid JSON/],
    [BOOKS, /lacks the key tagwellRules/],
    [{ ...good, tagwellRules: 2 }, /newer Tagwell/],
    [{ tagwellRules: 1, rules: {} }, /mistake in “rules”/],
    [withRule({ kind: 'sql', text: 'select 1' }), /Rule 5 .*no operation “sql”/],
    [withRule({ kind: 'trim', field: 'title', version: 2 }), /newer Tagwell/],
    [withRule({ kind: 'trim', field: 'title', colapse: true }), /colapse/],
    [withRule({ kind: 'trim', field: 'title" = null --' }), /u has no field/],
    [withRule({ kind: 'trim', field: 'title', where: { query: '(' } }), /bracket/],
    [withRule({ kind: 'fill', field: 'pages', value: 'now()' }), /not a whole number/],
    [withRule({ kind: 'delete-field', field: 'title' }), /cannot be a rule/],
  ]) {
    expect(await refused('rules', 'u', '--import', file('bad.json', content))).toMatch(message);
  }
  expect((await ok('export', 'u')).stdout).toBe(before);

  await ok('rules', 'u', '--import', path);
  expect((await ok('rules', 'u', '--import', path)).stdout).toMatch(/already/);
  expect(await rules('u')).toEqual(await rules());
  expect(await query('select pages, tags, authors from u order by id')).toEqual([
    `0|{"it's'); drop table t; --"}|{"F. Frank Herbert"}`,
    '0|{}|{}',
  ]);
  await ok('undo', 'u');
  expect([(await ok('export', 'u')).stdout, (await ok('rules', 'u', '--json')).json()]).toEqual([before, []]);

  const other = await newUsedDatabase();
  await ok('db', 'copy', 't', '--to', other.url);
  expect((await ok('rules', 't', '--database', other.url)).stdout).toBe((await ok('rules', 't')).stdout);
});

test('rules and changes to fields reach the next file, in order, and undo with it', async () => {
  const { ok, load, query } = await commandLine();
  const first = { id: 1, name: 'Ada King', pages: null, old: 1, size: '3 kg', by: [{ n: 7 }], tags: ['SciFi'] };
  await load('t', [first]);
  await load('lengths', [
    { id: 1, n: '100' },
    { id: 2, n: '200' },
  ]);
  await ok('field', 't', 'split', 'name', ' ', 'given', 'family', '--keep');
  await ok('fix', 't', 'given', 'replace', 'a', 'aa', '--keep');
  await ok('field', 't', 'combine', 'listed', ', ', 'family', 'given', '--keep');
  await ok('field', 't', 'extract', 'by.n', 'share', '--keep');
  await ok('fix', 't', 'pages', 'type', 'bigint');
  await ok('fix', 't', 'pages', 'lookup', 'lengths', 'n', '--on', 'id', '--keep');
  await ok('fix', 't', 'tags', 'add-tags', 'long', '--where', 'scifi pages>150', '--keep');
  await ok('fix', 't', 'size', 'type', 'bigint', '--convert', 'number:.');
  await ok('fix', 't', 'name', 'set', '"never"', '--where', 'id:2', '--keep');
  await ok('rules', 't', '--off', '7');
  await ok('fix', 't', 'old', 'set', '0', '--keep');
  await ok('field', 't', 'delete', 'old');
  await ok('field', 't', 'rename', 'name', 'who');
  await ok('field', 'lengths', 'rename', 'n', 'length');
  const rows = () => query('select who, listed, share, pages, size, tags from t order by id');
  const before = await rows();

  const next = [
    { ...first, name: 'Ada Byron', by: [] },
    { ...first, id: 2, name: 'Mary Shelley', size: '5 kg', by: [{ n: 8 }] },
    { ...first, id: 3, name: 'Cher', pages: 'N/A', by: [{ n: 'half' }] },
  ];
  const updated = [
    'Ada Byron|Byron, Adaa|NULL|100|3|{SciFi}',
    'Mary Shelley|Shelley, Maary|8|200|5|{SciFi,long}',
    'Cher|Cher|NULL|NULL|3|{SciFi}',
  ];
  const { stdout, stderr } = await load('t', next, '--mode', 'update', '--key', 'id');
  expect(await rows()).toEqual(updated);
  expect(stdout + stderr).toMatch(/Its field old is gone/);
  await load('t', next, '--mode', 'update');
  expect([await rows(), (await ok('conflicts', 't', '--json')).json()]).toEqual([updated, []]);
  await ok('undo', 't');
  expect(await rows()).toEqual(before);
  for (const mode of ['merge', 'replace']) {
    await load('t', next, '--mode', mode);
    expect(await rows(), mode).toEqual(updated);
    await ok('undo', 't');
  }
});
