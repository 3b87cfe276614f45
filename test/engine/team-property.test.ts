import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonFromCli } from '../support/cli';
import { newDatabase, openUrl } from '../support/database';
import { importRecords } from '../support/import';
import { runs } from '../support/runs';
import { updating } from '../support/updates';

const FIELDS = [0, 1];
const KEYS = ['a', 'b'];
const kind = (name, settings = {}) =>
  fc.record({ kind: fc.constant(name), user: fc.nat(1), field: fc.nat(1), value: fc.nat(99), ...settings });
const step = fc.oneof(
  ...['append', 'merge', 'replace', 'set', 'set', 'undo', 'undo', 'undo', 'redo', 'rename', 'retype'].map((name) =>
    kind(name),
  ),
  ...['sql-rename', 'sql-swap', 'sql-retype', 'sql-insert', 'both-append'].map((name) => kind(name)),
);

/** Two users and a plain SQL client take turns on one table. The model knows each field by its place, never by its name. */
test('imports, edits, undo, renames and changes of type by three hands leave every value where it belongs', async () => {
  const database = await newDatabase();
  const second = { ...database, db: openUrl(database.url) };
  let count = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 24, maxLength: 24 }), async (steps) => {
    const name = `t${++count}`;
    const users = [updating(database, name), updating(second, name)];
    await importRecords(database.db, name, [{ id: 1, a: 1, b: 2 }]);
    await users[0].call('history.clear', { keep: 0 });
    const fieldsNow = () =>
      database.query(
        `select attname || ' ' || atttypid::regtype from pg_attribute where attrelid = '${name}'::regclass and attnum > 2 order by attnum`,
      );
    // Rows by id. Those of the SQL client have ids below 0, which no undo takes away and only a replace removes.
    let [past, rows, future] = [[], { 1: [1, 2] }, []];
    const recordChange = (next) => {
      past.push({ before: rows, after: next });
      [rows, future] = [next, []];
    };
    const replay = (from, to) => {
      const gone = Object.keys(from).filter((id) => !(id in to));
      const written = Object.entries(to).filter(([id, cells]) => String(from[id]) !== String(cells));
      rows = Object.fromEntries([...Object.entries(rows).filter(([id]) => !gone.includes(id)), ...written]);
    };

    for (const [index, { kind, user, field, value }] of steps.entries()) {
      const [t, id] = [users[user], index + 2];
      const fields = (await fieldsNow()).map((each) => each.split(' '));
      const [column, type] = fields[field];
      const otherType = type === 'bigint' ? 'numeric' : 'bigint';
      const record = (id) => ({ id, a: value, b: value + 100 });
      const [target] = Object.keys(rows).filter((each) => each > 0);
      if (kind === 'append' || kind === 'replace') {
        await t.update([record(id)], { mode: kind });
        recordChange({ ...(kind === 'append' && rows), [id]: [value, value + 100] });
      } else if (kind === 'both-append') {
        await Promise.all(users.map((each, turn) => each.update([record(id + turn * 100)], { mode: 'append' })));
        for (const added of await database.query(`select id from ${name} where id % 100 = ${id} order by _row`)) {
          recordChange({ ...rows, [added]: [value, value + 100] });
        }
      } else if ((kind === 'set' || kind === 'merge') && rows[target][field] !== value) {
        if (kind === 'set') await t.set(column, String(value), `id:${target}`);
        else await t.update([{ id: Number(target), [KEYS[field]]: value }], { mode: 'merge' });
        recordChange({ ...rows, [target]: rows[target].with(field, value) });
      } else if (kind === 'rename' || kind === 'retype') {
        const args =
          kind === 'rename' ? ['field', name, 'rename', column, `f${id}`] : ['fix', name, column, 'type', otherType];
        await jsonFromCli(args, t);
        recordChange(rows);
      } else if (kind === 'undo' || kind === 'redo') {
        const [from, to] = kind === 'undo' ? [past, future] : [future, past];
        if (from.length === 0) continue;
        // What the SQL client did may stand in the way. The table must then stay as it is.
        const refusal = await t[kind]().then(
          () => null,
          (error) => error,
        );
        if (refusal) expect(refusal.kind).toMatch(/changed|exists/);
        else {
          const { before, after } = from.at(-1);
          replay(...(kind === 'undo' ? [after, before] : [before, after]));
          to.push(from.pop());
        }
      } else if (kind === 'sql-rename') await database.query(`alter table ${name} rename ${column} to s${id}`);
      else if (kind === 'sql-retype') await database.query(`alter table ${name} alter ${column} type ${otherType}`);
      else if (kind === 'sql-swap') {
        const [[a], [b]] = fields;
        await database.query(
          [
            [a, 'spare'],
            [b, a],
            ['spare', b],
          ]
            .map(([from, to]) => `alter table ${name} rename ${from} to ${to}`)
            .join(';'),
        );
      } else if (kind === 'sql-insert') {
        await database.query(`insert into ${name} (id, ${column}) values (${-id}, ${value})`);
        rows = { ...rows, [-id]: FIELDS.map((each) => (each === field ? value : 'NULL')) };
      }
      const held = (await database.query(`select * from ${name}`)).map((row) => row.replace(/^\d+\|/, ''));
      expect(held.sort(), kind).toEqual(
        Object.entries(rows)
          .map((row) => row.flat().join('|'))
          .sort(),
      );
    }
  });
  await fc.assert(property, { seed: 11, numRuns: runs(2), endOnFailure: true });
});
