import { expect, test } from 'vitest';
import { runCli } from '../support/cli';
import { ownTable } from '../support/corrections';
import { newUsedDatabase } from '../support/database';
import { writeInput } from '../support/import';

const withProblems = () =>
  ownTable(
    { k: 'bigint', n: 'bigint' },
    ['1, null', '2, null', '3, null', '4, null'],
    [
      [null, null, '{"k": 5, "n'],
      [3, 'n', '"twelve"'],
      [1, 'n', '"twelve"'],
      [2, 'n', '1.10000000000000000001'],
      [4, 'n', '"twelve"'],
    ],
  );
const rowsOf = async (t) => (await t.problems()).map(({ row }) => row);

test('one fix covers the cells with the same original, but not one that was filled meanwhile', async () => {
  const t = await withProblems();
  const [first, , , fourth] = await t.problems();
  await t.query('update t set n = 0 where k = 4');
  expect(await t.call('problems.countSame', { problem: first.id })).toBe(1);
  await expect(t.call('problems.fix', { problem: fourth.id, value: '12', same: true })).rejects.toMatchObject({
    detail: { conflicts: [{ row: '4', expected: null, found: '0' }] },
  });
  expect(await t.call('problems.fix', { problem: first.id, value: '12', same: true })).toMatchObject({ rowCount: 2 });
  expect(await t.column('n')).toEqual(['12', 'NULL', '12', '0']);
  await t.undo();
  expect(await rowsOf(t)).toEqual(['1', '2', '3', null]);
});

test('problems are dismissed one by one, by original, by field or all, and each can be undone', async () => {
  const t = await withProblems();
  const [{ id: problem }] = await t.problems();
  expect(await t.call('problems.count')).toEqual([
    { field: 'n', count: 4 },
    { field: null, count: 1 },
  ]);
  for (const [name, input, left] of [
    ['problems.dismiss', { problem, same: false }, ['2', '3', '4', null]],
    ['problems.dismiss', { problem, same: true }, ['2', null]],
    ['problems.dismissAll', { field: 'n' }, [null]],
    ['problems.dismissAll', { field: null }, ['1', '2', '3', '4']],
    ['problems.dismissAll', {}, []],
  ]) {
    await t.call(name, input);
    expect(await rowsOf(t)).toEqual(left);
    await t.undo();
  }
  expect(await t.column('n')).toEqual(['NULL', 'NULL', 'NULL', 'NULL']);
});

test('the command lists open problems in file order, digit for digit', async () => {
  const t = await withProblems();
  await t.query('delete from t where k = 3');
  const { stdout, json } = await runCli(['problems', 't', '--json'], t);
  expect(stdout).toContain('"value":1.10000000000000000001,');
  expect(json()).toMatchObject([
    { row: 1, field: 'n', value: 'twelve', file: 't.jsonl', line: 1, reason: 'does not fit' },
    { row: 2 },
    { row: 4 },
    { row: null, field: null, value: '{"k": 5, "n' },
  ]);
  expect((await runCli(['problems', 't'], t)).stdout).toMatch(/^1 +n +"twelve" +t.jsonl +1 /m);
  await t.call('problems.dismissAll');
  expect((await runCli(['problems', 't', '--json'], t)).stdout).toBe('[]\n');
});

test('set, history, undo and redo on the command line', async () => {
  const t = await withProblems();
  const cli = (...args) => runCli(args, t);
  expect(await cli('set', 't', 'n', '-7', '--where', 'k<3')).toMatchObject({
    code: 0,
    stdout: 'Set n to -7 in 2 rows.\n',
  });
  expect((await cli('set', 't', 'n', '-7', '--where', 'k<3', '--json')).json()).toEqual({ changed: 0 });
  expect((await cli('set', 't', 'n', 'null', '--where', 'k:3', '--json')).json()).toEqual({ changed: 1 });
  expect(await rowsOf(t)).toEqual(['4', null]);
  expect(await cli('set', 't', 'n', '"many"', '--where', '')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('n: '),
  });
  expect(await cli('set', 't', 'n', '1')).toMatchObject({ code: 2 });

  await cli('undo', 't');
  await t.query('update t set n = 8 where k = 1');
  expect(await cli('undo', 't')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/changed.*-7.*8.*--overwrite/s),
  });
  expect((await cli('undo', 't', '--overwrite')).stdout).toBe('Undone: Set n to -7 in 2 rows.\n');
  await cli('undo', 't');
  expect(await t.query(`select to_regclass('t')`)).toEqual(['NULL']);
  expect((await cli('redo', 't', '--json')).json()).toMatchObject({ description: 'Imported t.jsonl', undone: false });
  expect((await cli('history', 't')).stdout).toMatch(/\(undone\) Set n to -7.*\n.* Imported t.jsonl/);
  expect(await cli('history', 't', '--keep', '1')).toMatchObject({ code: 2 });
  expect((await cli('history', 't', '--clear', '--json')).json()).toEqual({ cleared: 3 });
});

test('problems of all kinds are in the order of their files, and a discarded import leaves none', async () => {
  const t = await newUsedDatabase();
  const cli = (...args) => runCli(args, t);
  await t.query('create table t (id serial primary key, n int check (n > 0))');
  const files = [
    writeInput('{"n":-1}\n{"n":"x"}\n{"n":\n{"n":1,"m":2}', 'z.jsonl'),
    writeInput('{"n":"y"}', 'a.jsonl'),
  ];
  await cli('import', ...files, '--table', 't', '--mode', 'append');
  const places = (await cli('problems', 't', '--json'))
    .json()
    .map(({ file, line, field }) => `${file} ${line} ${field}`);
  expect(places).toEqual(['z.jsonl 1 null', 'z.jsonl 2 n', 'z.jsonl 3 null', 'z.jsonl 4 m', 'a.jsonl 1 n']);
  await cli('undo', 't');
  await t.query('insert into t (n) values (1)');
  await cli('set', 't', 'n', '2', '--where', '');
  expect(await t.query('select (select count(*) from tagwell.imports), count(*) from tagwell.problems')).toEqual([
    '0|0',
  ]);
});
