import { expect, test } from 'vitest';
import { sql } from '../../electron/postgres/sql';
import { beginTable, finishTable } from '../../electron/tables/create';
import { findField, findTable } from '../../electron/tables/find';
import { aliasedSql, hasRowKeySql, rowKeySql } from '../../electron/tables/fragments';
import { listTables } from '../../electron/tables/list';
import { newDatabase } from '../support/database';

test('an own table hides _row, remembers its keys and numbers rows that others insert', async () => {
  const { db, query } = await newDatabase();
  const ref = { schema: 'public', name: 'heroes' };
  const table = await db.write(async (tx) => {
    const id = await beginTable(tx, ref, [{ name: 'next_date', type: 'date', sources: [['nextDate']] }]);
    await tx.run(sql`insert into heroes values (1, null), (2, null)`);
    return finishTable(tx, ref, id);
  });
  expect(table).toMatchObject({ own: true, label: 'heroes', key: [{ name: '_row' }], readOnlyReason: null });
  expect(table.fields.map((field) => field.name)).toEqual(['next_date']);
  expect(findField(table, 'nextDate').name).toBe('next_date');
  expect(await query('insert into heroes default values returning _row')).toEqual(['3']);
  expect(await db.read(listTables)).toMatchObject([{ label: 'heroes', rowCount: 3, rowCountIsEstimate: false }]);
});

test('other tables are described, and browsing them creates nothing', async () => {
  const { db, query } = await newDatabase();
  await query(`create schema sales; create domain score as numeric(4, 1);
    create table sales."Lead List" (b text, a int, "Tags" varchar(20)[], s score, u uuid, primary key (a, b));
    insert into sales."Lead List" (a, b) values (1, 'x,"y"'), (1, 'z');
    create view leads as select * from sales."Lead List"`);
  await db.read(async (tx) => {
    const table = await findTable(tx, 'sales.Lead List');
    expect(table.fields.map(({ type, baseType }) => `${type} ${baseType}`)).toEqual([
      'text text',
      'bigint integer',
      'text[] character varying(20)[]',
      'numeric numeric(4,1)',
      'other uuid',
    ]);
    const { key } = await tx.one(sql`select ${rowKeySql(table)} as key from ${aliasedSql(table)} where b <> 'z'`);
    const found = await tx.rows(sql`select b from ${aliasedSql(table)} where ${hasRowKeySql(table, sql`${key}`)}`);
    expect(found).toEqual([{ b: 'x,"y"' }]);
    expect((await findTable(tx, 'LEADS')).readOnlyReason).toMatch(/view/);
    expect((await listTables(tx)).map((each) => [each.label, each.rowCount])).toEqual([
      ['leads', null],
      ['sales.Lead List', 2],
    ]);
    await expect(findTable(tx, 'lead')).rejects.toMatchObject({ kind: 'not-found', remedy: /leads/ });
  });
  expect(await query(`select to_regnamespace('tagwell')`)).toEqual(['NULL']);
});
