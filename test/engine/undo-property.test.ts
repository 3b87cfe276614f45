import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COLUMN_TYPES } from '../../shared/tables';
import { createOwnTable } from '../support/corrections';
import { newDatabase } from '../support/database';
import { importRecords } from '../support/import';
import { runs } from '../support/runs';

const FIELDS = { n: 'bigint', x: 'numeric', s: 'text', tags: 'text[]', at: 'timestamptz', j: 'jsonb' };
const ROWS = [
  `null, 1.50, ' a ', '{a,A,"b c"}', '2022-03-26 20:00:00.000001+00', '{"k": 1.10}'`,
  `0, null, '', '{}', null, 'null'`,
  `9223372036854775807, 0, '12', null, '2022-01-01 00:00+00', '["a"]'`,
  `null, -99, 'NULL', '{NULL,"NULL","\\\\"}', null, null`,
  `null, null, null, '{a}', null, '"2022-01-01"'`,
];
const PROBLEMS = [
  [1, 'n', '"twelve"'],
  [4, 'n', '"twelve"'],
  [5, 'x', '"1,5"'],
  [2, 'at', '"\\u0000"'],
  [null, null, '{"cut'],
];

const field = fc.constantFrom(...Object.keys(FIELDS));
const word = fc.constantFrom('a', 'A', 'b c', '12', '0', ' ', "it's", '"', '\\', '{,}', 'NULL', '2022-01-01', 'é');
const words = fc.array(word, { minLength: 1, maxLength: 2 });
const value = fc.oneof(fc.constantFrom(null, '0', '12', '1'), word);
const keys = fc.subarray(['1', '2', '3', '4', '5', '6'], { minLength: 1, maxLength: 3 });
const scope = fc.oneof(
  fc.record({ keys }),
  fc.constantFrom('', '', 'n:null', '-a').map((query) => ({ search: { query } })),
);
const of = (kind, parts = {}) => fc.record({ kind: fc.constant(kind), ...parts });
const zone = fc.constantFrom('UTC', 'Asia/Kolkata');
const fixOn = (field, ...fixes) =>
  fc
    .record({ field, scope, fix: fc.oneof(...fixes) })
    .map(({ field, scope, fix }) => ['operation.apply', { operation: { field, ...fix }, scope }]);

const json = fc.oneof(value, words, fc.constantFrom(1.5, 7, true, { k: 1 }));
const record = fc.record({ s: word, n: json, tags: json, extra: json }, { requiredKeys: ['s'] });

const action = fc.oneof(
  fc.tuple(
    fc.constant('import'),
    fc.record({
      records: fc.array(record, { minLength: 1, maxLength: 3 }),
      mode: fc.constantFrom('append', 'merge', 'replace'),
    }),
  ),
  fixOn(field, of('set', { value }), of('fill', { value }), of('fill-from', { source: field, zone })),
  fixOn(field, of('retype', { type: fc.constantFrom(...COLUMN_TYPES), zone, delimiter: fc.constantFrom(',', '') })),
  fixOn(field, of('placeholders', { values: fc.constant(['0', '12']) })),
  fixOn(
    fc.constantFrom('s', 'tags'),
    of('trim', { collapse: fc.boolean() }),
    of('replace', { find: word, replacement: word, match: fc.constantFrom('part', 'whole'), matchCase: fc.boolean() }),
  ),
  fixOn(
    fc.constant('tags'),
    of('add-tags', { tags: words }),
    of('remove-tags', { tags: words }),
    of('merge-tags', { merges: fc.array(fc.record({ tags: words, into: word }), { minLength: 1, maxLength: 2 }) }),
  ),
  fc
    .record({ row: fc.constantFrom('2', '4', '5'), field, expected: fc.constant(null), value })
    .map((edit) => ['cells.set', { edits: [edit] }]),
  fc.record({ keys }).map((input) => ['rows.delete', input]),
  fc.tuple(
    fc.constantFrom('problems.fix', 'problems.dismiss'),
    fc.record({ nth: fc.nat(3), value, same: fc.boolean() }),
  ),
  fc.constantFrom(
    ['rows.add', { values: [] }],
    ['problems.dismissAll', { field: null }],
    ['history.undo', {}],
    ['history.redo', {}],
  ),
);

/** The table, its problems and the counts of its tags, as one value. */
async function snapshot({ query, table: { name } }) {
  const id = `(select id from tagwell.tables where relation = '${name}'::regclass)`;
  return query(`
    select t::text from ${name} t
    union all select attname || ' ' || atttypid::regtype from pg_attribute
      where attrelid = '${name}'::regclass and not attisdropped
    union all select (id, row_key, field, original, reason, file, line)::text from tagwell.problems
      where table_id = ${id} and is_open
    union all select (field, tag, sum(delta))::text from tagwell.tag_counts where table_id = ${id}
      group by field, tag having sum(delta) <> 0
    order by 1`);
}

/** Many random actions make no sense, such as a word for a number. They must be refused, and never be a bug. */
async function attempt(t, [name, input]) {
  const problem = name.startsWith('problems.') ? ((await t.problems())[input.nth]?.id ?? 0) : undefined;
  const done =
    name === 'import'
      ? importRecords(t.db, t.table.name, input.records, {
          mode: input.mode,
          key: input.mode === 'merge' ? 's' : undefined,
        })
      : t.call(name, { ...input, problem });
  await done.catch((error) => expect(error.name, error.stack).toBe('TagwellError'));
}

test('undoing random actions passes through each earlier state exactly, and so does redoing them', {
  tags: 'slow',
}, async () => {
  const database = await newDatabase();
  let tables = 0;
  let undone = 0;
  const property = fc.asyncProperty(fc.array(action, { minLength: 8, maxLength: 14 }), async (actions) => {
    const name = `t${++tables}`;
    const t = await createOwnTable(database, name, FIELDS, ROWS, PROBLEMS);
    await t.call('history.clear', { keep: 0 });
    const latest = async () => (await t.call('history.list', { limit: 0 })).toUndo?.id;
    const states = new Map([[undefined, await snapshot(t)]]);
    for (const each of actions) {
      await attempt(t, each);
      const [entry, state] = [await latest(), await snapshot(t)];
      if (states.has(entry)) expect(state).toEqual(states.get(entry));
      states.set(entry, state);
    }
    const last = await latest();
    while ((await latest()) !== undefined) {
      await t.undo();
      undone++;
      expect(await snapshot(t)).toEqual(states.get(await latest()));
    }
    if (last !== undefined) await t.redo({ through: last });
    expect(await snapshot(t)).toEqual(states.get(last));
  });
  await fc.assert(property, { seed: 4, numRuns: runs(10) });
  expect(undone).toBeGreaterThan(30);
});
