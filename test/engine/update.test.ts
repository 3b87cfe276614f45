import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonFromCli, newFolder } from '../support/cli';
import { newDatabase } from '../support/database';
import { importRecords, previewRecords, writeInput } from '../support/import';
import { importedTable, updating } from '../support/updates';

const numbered = (...values) => values.map((n, index) => ({ id: index + 1, n }));
const NOTHING = { added: 0, changed: 0, removed: 0, problems: 0 };

test('an update compares the original, the correction and the file, and its rehearsal gives the same counts', async () => {
  const t = await importedTable(numbered(1, 1, 1, 1, 1, 1));
  await t.set('n', '7', 'id:2 OR id:3 OR id:4');
  await t.call('history.clear', { keep: 0 });
  const file = [...numbered(2, 1, 7, 9), { id: 5 }, { id: 8, n: 8 }];
  const counts = { added: 1, changed: 1, kept: 1, conflicts: 1, missing: 1, overwritten: 0 };

  const rehearsal = await t.rehearse(file);
  expect(rehearsal).toMatchObject({ ...counts, keyFit: { key: 'id', unusable: 0, matched: 5 } });
  expect(rehearsal.sample).toMatchObject({
    added: [{ row: null, summary: 'id: 8 · n: 8' }],
    changed: [{ row: '1', field: 'n', mine: { cell: '1' }, file: { cell: '2' } }],
    kept: [{ row: '2', mine: { cell: '7' }, file: { cell: '1' } }],
    conflicts: [{ row: '4', original: { cell: '1' }, mine: { cell: '7' }, file: { cell: '9' } }],
    missing: [{ row: '6' }],
  });
  expect(await t.history()).toEqual([]);

  expect(await t.update(file)).toMatchObject(counts);
  expect(await t.rows('_row, id, n')).toEqual(['1|1|2', '2|2|7', '3|3|7', '4|4|7', '5|5|1', '6|6|1', '7|8|8']);
  expect((await t.cli('search', 't', 'corrected:n', '--count')).stdout).toBe('2\n');
  expect(await jsonFromCli(['conflicts', 't'], t)).toEqual([{ row: 4, field: 'n', original: 1, mine: 7, file: 9 }]);
  expect(await t.update(file)).toMatchObject({ ...NOTHING, kept: 1, conflicts: 1 });
  expect(await t.history()).toHaveLength(1);

  await t.undo();
  expect(await t.conflicts()).toEqual([]);
  await t.revert();
  expect(await t.rows('id, n')).toEqual(['1|1', '2|1', '3|1', '4|1', '5|1', '6|1']);
});

test("either way of settling makes the file's value the original, also in the preview", async () => {
  const t = await importedTable(numbered(0, 0, 0, 0));
  await t.set('n', '7');
  const settle = { cells: [{ row: '3', field: 'n', side: 'file' }] };
  await t.update(numbered(1, 2, 3, 'N/A'), { settle });
  expect(await t.conflicts()).toEqual(['1|n|0|7|1', '2|n|0|7|2', '4|n|0|7|"N/A"']);
  await t.cli('conflicts', 't', '--keep-mine', '--where', 'id:1');
  await t.cli('conflicts', 't', '--take-file');
  expect(await t.rows('id, n')).toEqual(['1|7', '2|2', '3|3', '4|NULL']);
  expect(await t.problems()).toMatchObject([{ row: '4', original: '"N/A"' }]);
  expect(await t.update(numbered(1, 2, 3, 'N/A'))).toMatchObject({ ...NOTHING, kept: 1, conflicts: 0 });
  await t.revert();
  expect(await t.rows('id, n')).toEqual(['1|1', '2|2', '3|3', '4|NULL']);
});

test('a misfit or a broken line that is open, corrected, dismissed or mended makes no second problem', async () => {
  const lines = (...misfits) =>
    [
      ...numbered(...misfits, 4, 5, 6, 7).map((record) => JSON.stringify(record)),
      '{"id": 8,',
      '{"id": 9,',
      '{"id": 10,',
      '{"id": 11}',
    ].join('\n');
  const t = await importedTable(lines('N/A', 'N/A', 'N/A'));
  const [, , dismissed, , dismissedLine, mended] = await t.problems();
  await t.set('n', '2', 'id:2');
  for (const { id } of [dismissed, dismissedLine]) await t.call('problems.dismiss', { problem: id, same: false });
  await t.mend(mended.id, '{"id": 10}');
  await t.call('history.clear', { keep: 0 });
  const open = await t.problems();
  expect(open.map(({ original }) => original)).toEqual(['"N/A"', '{"id": 8,']);

  expect(await t.update(lines('N/A', 'N/A', 'N/A'), { removeMissing: true })).toMatchObject({
    ...NOTHING,
    kept: 1,
    missing: 0,
  });
  expect(await t.problems()).toEqual(open);
  expect(await t.update(lines(1, 'N/A', '-'))).toMatchObject({ changed: 1, problems: 1, conflicts: 0 });
  await t.revert();
  expect((await t.problems()).map(({ row, original }) => `${row} ${original}`).sort()).toEqual([
    '2 "N/A"',
    '3 "-"',
    'null {"id": 8,',
  ]);
});

test('deleted rows stay deleted, added rows stay, and a corrected key still matches', async () => {
  const t = await importedTable(numbered(1, 2, 3, 4, 5));
  await t.set('id', '20', 'id:2');
  await t.set('id', '30', 'id:3');
  await t.set('id', '40', 'id:4');
  await t.call('rows.delete', { keys: ['1', '3'] });
  await t.call('rows.add', { values: [{ field: 'id', value: '99' }] });
  const file = [...numbered(10, 20, 30), { id: 40, n: 40 }];
  expect(await t.update(file, { removeMissing: true })).toMatchObject({
    added: 0,
    changed: 2,
    kept: 3,
    missing: 1,
    removed: 1,
  });
  expect(await t.rows('id, n')).toEqual(['20|20', '40|40', '99|NULL']);

  const merged = { added: 3, overwritten: 2 };
  expect(await t.rehearse(file, { mode: 'merge' })).toMatchObject(merged);
  expect(await t.update(file, { mode: 'merge' })).toMatchObject(merged);
  const replaced = { removed: 6, added: 4, overwritten: 3 };
  expect(await t.rehearse(file, { mode: 'replace' })).toMatchObject(replaced);
  expect(await t.update(file, { mode: 'replace' })).toMatchObject(replaced);
  expect(await t.revert()).toBeNull();
});

test('rows whose records are set aside are not missing', async () => {
  const t = await importedTable([{ id: 1 }, { id: 1 }, { id: null }, { id: 2 }]);
  const file = [{ id: 1 }, { id: null }, { id: 2 }];
  expect(await t.update(file, { removeMissing: true })).toMatchObject({ missing: 0, removed: 0, problems: 2 });
  expect(await t.update(file)).toMatchObject(NOTHING);
  expect(await t.rehearse([])).toMatchObject({ ...NOTHING, missing: 4 });
  expect(await t.update([], { removeMissing: true })).toMatchObject({ missing: 4, removed: 4 });
});

test("the file's additions and removals are made to a corrected list of tags", async () => {
  const t = await importedTable([{ id: 1, tags: ['Pilot', 'old', 'dull'] }]);
  await t.set('tags', ['pilot', 'old', 'mine']);
  expect(await t.update([{ id: 1, tags: ['Pilot', 'dull', 'new'] }])).toMatchObject({
    changed: 1,
    kept: 1,
    conflicts: 0,
  });
  expect(await t.rows('tags')).toEqual(['{pilot,mine,new}']);
  await t.revert();
  expect(await t.rows('tags')).toEqual(['{Pilot,dull,new}']);

  await t.fix('tags', { kind: 'add-tags', tags: ['mine'] });
  await t.rule('tags', { kind: 'merge-tags', merges: [{ tags: ['Pilot'], into: 'pilot' }] });
  await t.update([{ id: 1, tags: ['dull', 'new'] }]);
  expect(await t.rows('tags')).toEqual(['{dull,new,mine}']);
});

test('a key goes to its field after a rename or a change of type, and is left out after a deletion', async () => {
  const records = [
    { bookId: 1, a: 'a', b: 'b', fly: '60 ft.' },
    { bookId: 2, a: 'a', b: 'b', fly: '30 ft.' },
  ];
  const t = await importedTable(records);
  await t.update(records, { key: 'book_id' });
  await t.set('fly', '35 ft.', 'book_id:2');
  for (const args of [
    ['field', 't', 'rename', 'book_id', 'number'],
    ['field', 't', 'delete', 'a'],
    ['field', 't', 'rename', 'b', 'a'],
    ['fix', 't', 'fly', 'type', 'bigint', '--convert', 'number:.'],
  ]) {
    expect(await t.cli(...args)).toMatchObject({ code: 0 });
  }
  const next = [{ bookId: 1, a: 'A', b: 'B', fly: '90 ft.' }, records[1]];
  expect(await t.update(next)).toMatchObject({ changed: 1, kept: 1, conflicts: 0, problems: 0 });
  expect(await t.rows('*')).toEqual(['1|1|B|90', '2|2|b|35']);
  await t.revert();
  expect(await t.rows('fly')).toEqual(['30', '90']);
});

test('rules run once on each record in every mode, make no conflicts, and leave gaps and misfits alone', async () => {
  const t = await importedTable([
    { id: 1, s: 'a', n: 0 },
    { id: 2, s: 'a', n: 5 },
    { id: 3, s: 'a', n: 3 },
  ]);
  await t.set('s', 'mine', 'id:2');
  await t.rule('s', { kind: 'replace', find: 'a', replacement: 'aa', match: 'part', matchCase: true });
  await t.rule('n', { kind: 'placeholders', values: ['0'] });
  await t.rule('n', { kind: 'fill', value: '-1' });
  const file = [
    { id: 1, s: 'ba', n: 8 },
    { id: 2, s: 'a' },
    { id: 3, s: 'a', n: 'N/A' },
    { id: 4, s: 'a' },
  ];
  const { sample } = await t.rehearse(file);
  expect(sample.changed[0]).toMatchObject({ field: 's', file: { cell: 'baa' }, rule: { said: { cell: 'ba' } } });
  const result = await t.update(file);
  expect(result).toMatchObject({
    conflicts: 0,
    kept: 1,
    problems: 1,
    rules: [{ cells: 4 }, { cells: 0 }, { cells: 2 }],
  });
  expect(await t.rows('id, s, n')).toEqual(['1|baa|8', '2|mine|5', '3|aa|NULL', '4|aa|-1']);
  expect(await t.update(file)).toMatchObject(NOTHING);

  await t.update([{ id: 5, s: 'a', n: 0 }], { mode: 'append', withoutRules: [result.rules[2].id] });
  expect((await t.rows('id, s, n')).at(-1)).toBe('5|aa|NULL');
  await t.update([{ id: 6, s: 'a', n: 0 }], { mode: 'replace' });
  expect(await t.rows('id, s, n')).toEqual(['6|aa|-1']);
});

test('a field that a rule makes follows the file, unless the user corrected what it is made from', async () => {
  const people = (...lasts) => lasts.map((last, index) => ({ id: index + 1, first: 'Ada', last }));
  const t = await importedTable(people('King', 'Kign', 'Noel'));
  await t.set('last', 'King', 'id:2');
  await t.cli('field', 't', 'combine', 'whole', ' ', 'first', 'last', '--keep');
  await t.update([...people('Byron', 'Kign'), { id: 3 }, { id: 4, first: 'Cher' }]);
  expect(await t.rows('id, whole')).toEqual(['1|Ada Byron', '2|Ada King', '3|Ada Noel', '4|Cher']);
});

test("someone else's table keeps its corrections, is not altered, and a dry run leaves no trace", async () => {
  const database = await newDatabase();
  await database.query(`create table t (id serial, part text, n smallint check (n < 100), primary key (id, part));
    insert into t (part, n) values ('a,b', 1), ('c', 1), ('d', 1)`);
  const t = updating(database);
  const file = [
    { id: 1, part: 'a,b', n: 1 },
    { id: 2, part: 'c', n: 500 },
    { id: 3, part: 'd', n: 3 },
  ];
  const [dryRun] = await jsonFromCli(
    ['import', writeInput([...file, { part: 'e' }]), '--table', 't', '--mode', 'append', '--dry-run'],
    t,
  );
  expect(dryRun).toMatchObject({ added: 4, kept: 0 });
  expect(await t.query(`select to_regnamespace('tagwell'), last_value from t_id_seq`)).toEqual(['NULL|3']);
  await t.set('n', '7');
  expect(await t.update(file)).toMatchObject({ ...NOTHING, kept: 1, conflicts: 2 });
  await expect(t.call('conflicts.settle', { side: 'file' })).rejects.toMatchObject({ kind: 'refused' });
  expect(await t.conflicts()).toEqual(['{2,c}|n|1|7|500', '{3,d}|n|1|7|3']);
  expect(await t.query(`select count(*) from pg_trigger where tgrelid = 't'::regclass`)).toEqual(['0']);
});

test('a backup and a copy carry originals, conflicts, deleted rows and rules', async () => {
  const from = await importedTable(numbered(1, 1, 1, 0));
  await from.cli('field', 't', 'add', 'spare', 'text');
  await from.cli('field', 't', 'delete', 'spare');
  await from.cli('field', 't', 'rename', 'n', 'm');
  await from.set('m', '7', 'id<3');
  await from.call('rows.delete', { keys: ['3'] });
  await from.rule('m', { kind: 'placeholders', values: ['0'] });
  await from.update(numbered(1, 2, 1, 0));
  const [restored, copied] = [updating(await newDatabase()), updating(await newDatabase())];
  const backup = join(newFolder(), 'all.tagwell');
  await from.cli('backup', backup);
  await restored.cli('restore', backup);
  expect(await from.cli('db', 'copy', 't', '--to', copied.url)).toMatchObject({ code: 0 });
  for (const to of [restored, copied]) {
    expect(await to.conflicts()).toEqual(['2|m|1|7|2']);
    expect(await to.update(numbered(1, 2, 1, 0, 0))).toMatchObject({ added: 1, changed: 0, kept: 2, conflicts: 1 });
    expect(await to.rows('id, m')).toEqual(['1|7', '2|7', '4|NULL', '5|NULL']);
  }
});

test('the corrections in a history of format 4 are recovered, and go with its entries', async () => {
  const database = await newDatabase();
  await jsonFromCli(['restore', 'test/fixtures/formats/4/all.tagwell'], database);
  const heroes = updating(database, 'heroes');
  const file = [
    { id: 1, tags: ['pilot', 'Pilot '] },
    { id: 2, awards: 0 },
    { id: 3, awards: null },
  ];
  expect(await heroes.update(file)).toMatchObject({ added: 0, changed: 0, kept: 3 });
  for (const _ of await heroes.history().then((entries) => entries.slice(1))) await heroes.undo();
  expect(await heroes.update(file)).toMatchObject({ added: 0, changed: 0, kept: 0 });
});

test('a file is proposed for the table whose fields it has, with a key that finds its rows', async () => {
  const sales = (units) =>
    ['north', 'south'].flatMap((shop) => [2023, 2024].map((year) => ({ shop, year, units: units++ })));
  const t = await importedTable([
    { title: 'Tides', isbn: 'a', pages: 1 },
    { title: 'Maps', isbn: 'b', pages: 2 },
  ]);
  const log = [0.5, 0.75].map((seconds) => ({ level: 'info', seconds }));
  await importRecords(t.db, 'sales', sales(10));
  await importRecords(t.db, 'log', log);
  const books = [{ title: 'Tides', isbn: 'a', pages: 1, extra: true }];
  expect(await t.propose(books)).toMatchObject({ table: 't', key: 'isbn' });
  expect(await t.propose(sales(50))).toMatchObject({ table: 'sales', key: 'shop,year' });
  expect(await t.propose(log)).toMatchObject({ table: 'log', key: null });
  expect(await t.propose([{ title: 'Other', colour: 'red', size: 3 }])).toBeNull();
  expect(await t.query(`select count(*) from pg_attribute where attrelid = 't'::regclass and attnum > 0`)).toEqual([
    '4',
  ]);
});

test('an import that would no longer do what its preview showed writes nothing', async () => {
  const t = await importedTable(numbered(1, 1));
  const file = numbered(2, 2);
  const request = { table: 't', mode: 'update' };
  const { layout } = await previewRecords(t.db, file, request);
  const { added, changed, removed, kept, conflicts, missing, overwritten } = await t.rehearse(file);
  const accepted = { layout, counts: { added, changed, removed, kept, conflicts, missing, overwritten } };
  await t.set('n', '7', 'id:1');
  await expect(t.update(file, { accepted })).rejects.toMatchObject({ kind: 'changed' });
  await t.undo();
  await t.query('alter table t alter n type text');
  await expect(t.update(file, { accepted })).rejects.toMatchObject({ kind: 'changed' });
  expect(await t.rows('n')).toEqual(['1', '1']);
  await t.query('alter table t alter n type bigint using n::bigint');
  expect(await t.update(file, { accepted })).toMatchObject({ changed: 2 });
});

test('corrections that are kept in bulk are all counted, and the rehearsal shows the first of them', async () => {
  const records = Array.from({ length: 700 }, (_, id) => ({
    id,
    price: id < 600 ? null : 1.5,
    note: id < 50 ? null : 'x',
  }));
  const t = await importedTable(records);
  await t.fix('price', { kind: 'fill', value: '2.5' });
  await t.fix('note', { kind: 'fill', value: 'mine' });
  const next = records.map((record) => (record.id === 599 ? { ...record, price: 9.5 } : record));
  const { sample, ...rehearsed } = await t.rehearse(next);
  expect(rehearsed).toMatchObject({ kept: 649, conflicts: 1, changed: 0, keyFit: { matched: 700 } });
  expect([sample.kept.length, sample.kept.at(-1).row]).toEqual([500, '450']);
  expect(await t.update(next)).toMatchObject({ kept: 649, conflicts: 1, changed: 0, missing: 0 });
  expect(await t.query(`select count(*) from t where price = 2.5`)).toEqual(['600']);
});

test('a record that is set aside keeps its own text and line', async () => {
  const t = await importedTable([{ id: 1, n: 1 }]);
  const lines = Array.from({ length: 20 }, (_, index) => `{"id": ${index === 8 ? 17 : index + 1}, "n": ${index}}`);
  await t.update([...lines.slice(0, 3), '{broken', ...lines.slice(3), '{"n": 1.0}'].join('\n'));
  expect(await t.query('select line, original from tagwell.problems order by line')).toEqual([
    '4|{broken',
    '10|{"id": 17, "n": 8}',
    '22|{"n": 1.0}',
  ]);
});
