import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { mendRecord } from '../../electron/import/mend';
import { localReader } from '../../electron/import/reader';
import { newFolder, runCli } from '../support/cli';
import { newUsedDatabase } from '../support/database';
import { sheetOf, workbookOf, zipOf } from '../support/files';
import { writeInput } from '../support/import';

async function start() {
  const { db, url, query } = await newUsedDatabase();
  async function cli(...args) {
    const result = await runCli(args, { url });
    expect(result.code, result.stderr).toBe(0);
    return result;
  }
  return { db, url, query, cli };
}

const typesOf = (table) =>
  `select string_agg(format_type(atttypid, null), ', ' order by attnum) from pg_attribute where attrelid = '${table}'::regclass and attnum > 1`;

test('sheets are typed like JSON, go on as they began, and come back as they went out', async () => {
  const { db, query, cli } = await start();
  const sheet = [
    'id;zip;price;count;ok;day',
    ...Array(9).fill('1;120;1.234,50;1.234;TRUE;2024-02-29'),
    '2;004;many;7;false;',
  ];
  await cli('import', writeInput(sheet.join('\n'), 't.csv'));
  expect(await query(typesOf('t'))).toEqual(['bigint, text, numeric, bigint, boolean, date']);
  await cli('import', writeInput('id;zip;price;ok;day\n3;1,50;2.500;yes;26.03.2024', 't.csv'), '--mode', 'append');
  expect(await query('select * from t where _row > 8 order by _row')).toEqual([
    '9|1|120|1234.50|1234|t|2024-02-29',
    '10|2|004|NULL|7|f|NULL',
    '11|3|1,50|2500|NULL|t|2024-03-26',
  ]);
  expect((await cli('problems', 't', '--json')).json()).toMatchObject([{ field: 'price', line: 11 }]);

  await cli('import', writeInput('id;price;ok\n;3,20;false', 't.csv'), '--mode', 'merge', '--key', 'id');
  const [refused] = await query(`select json_build_array(id, original) from tagwell.problems where row_key is null`);
  const [problem, text] = JSON.parse(refused);
  await mendRecord({ db, reader: localReader }, { schema: 'public', name: 't' }, problem, text.replace('null', '"4"'));
  expect(await query('select price, ok from t where id = 4')).toEqual(['3.20|f']);

  const doubtful = await cli('import', writeInput('name;n\na;1.234\nb;2.500', 'doubtful.csv'));
  expect(doubtful.stderr).toMatch(/decimals or thousands.*--convert n=number:,/s);
  expect(await query(typesOf('doubtful'))).toEqual(['text, text']);

  await cli('import', writeInput('id,day\n1,2024-02-01', 'days.csv'));
  const resaved = await cli('import', writeInput('id,day\n2,01/02/2024', 'days.csv'), '--mode', 'append');
  expect(resaved.stderr).toMatch(/day or the month first.*--convert day=date:dmy/s);
  expect(await query(typesOf('days'))).toEqual(['bigint, date']);

  await cli('import', writeInput('id;n\n1;1,234 €\n2;2,5 €', 'euros.csv'), '--suggested');
  const euros = writeInput((await cli('export', 'euros', '--format', 'csv')).stdout, 'euros.csv');
  expect((await cli('import', euros, '--mode', 'merge', '--json')).json()).toMatchObject([{ changed: 0, problems: 0 }]);

  const records = [
    { id: 1, 'Price ($)': 1.5, s: '=1+1', tags: ['a, b', 'c'], j: 'x', at: '2024-01-01T10:00:00.5Z', in: { ok: true } },
    { id: 2, 'Price ($)': null, s: '', tags: [], j: [{ n: 1 }], at: null, in: { ok: false } },
  ];
  await cli('import', writeInput(records, 'out.json'));
  for (const name of ['out.csv', 'out.xlsx']) {
    const path = join(newFolder(), name);
    await cli('export', 'out', '--out', path);
    const merged = await cli('import', path, '--mode', 'merge', '--key', 'id', '--json');
    expect(merged.json()).toMatchObject([{ records: 2, added: 0, changed: 0, problems: 0 }]);
  }
  expect((await cli('export', 'out')).json()).toEqual(records);
});

test('zips, folders, sheets and places become tables, and the advice of a notice works', async () => {
  const { query, cli } = await start();
  const zip = await zipOf({ 'general/1.json': '[{"n":1}]', 'random/1.json': '[{"n":2}]' });
  await cli('import', writeInput(zip, 'chat.zip'), '--table', 'chat', '--source-field', 'file');
  const folder = newFolder();
  mkdirSync(join(folder, 'late'));
  writeFileSync(join(folder, 'late', '2.json'), '{"n":3}');
  writeFileSync(join(folder, 'export.csv'), 'n\n4');
  expect((await cli('import', folder, '--table', 'chat', '--mode', 'append')).stderr).toContain('export.csv');
  expect(await query('select file, n from chat order by n')).toEqual([
    'general/1.json|1',
    'random/1.json|2',
    'late/2.json|3',
  ]);

  const book = writeInput(
    await workbookOf({ March: sheetOf([['n'], [1]]), April: sheetOf([['n'], [2]]) }),
    'sales.xlsx',
  );
  await cli('import', book);
  await cli('import', book, '--records', 'April', '--table', 'one');
  const fleet = writeInput(
    { vans: [{ km: 1 }, { km: 2 }, { km: 3 }], 'our drivers': [{ name: 'Ann' }, { name: 'Bo' }] },
    'fleet.json',
  );
  const { stderr } = await cli('import', fleet, '--dry-run');
  expect(stderr).toContain("our drivers (2 records). To import the first instead: --records 'our drivers'");
  await cli('import', fleet, '--records', 'vans', '--records', 'our drivers');
  expect(
    await query(`select (select n from sales_march), (select n from sales_april), (select n from one),
      (select count(*) from fleet_vans), (select count(*) from fleet_our_drivers)`),
  ).toEqual(['1|2|2|3|2']);
});

test.skipIf(process.platform === 'win32')(
  'a pipe is read, and its temporary copy goes also after a failure',
  async () => {
    const { url, query } = await start();
    const [home, temporary] = [newFolder(), newFolder()];
    const pipe = join(home, 'numbers');
    execFileSync('mkfifo', [pipe]);
    vi.stubEnv('TMPDIR', temporary);
    onTestFinished(() => vi.unstubAllEnvs());
    const through = async (content) =>
      (await Promise.all([runCli(['import', pipe], { url, home }), writeFile(pipe, content)]))[0].code;
    expect([await through('[{"n" 1}]'), await through('n,s\n5,x\n')]).toEqual([1, 0]);
    expect([await query('select n + 1 from numbers'), readdirSync(temporary)]).toEqual([['6'], []]);
  },
);
