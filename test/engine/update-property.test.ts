import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newDatabase } from '../support/database';
import { importRecords } from '../support/import';
import { runs } from '../support/runs';
import { searcher } from '../support/search';
import { updating } from '../support/updates';

/**
 * A plain model of the rules of an update. A row is `{ n, tags }`, and each cell is `{ value }`, with `original`,
 * `byRule` and `conflict` where it is corrected. The one rule, if there is one, turns 0 in `n` into 1.
 */
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const isCorrected = (cell) => 'original' in cell;

function corrected(cell, value, byRule = false) {
  if (same(cell.value, value)) return cell;
  const original = isCorrected(cell) ? cell.original : cell.value;
  if (same(value, 'conflict' in cell ? cell.conflict : original)) return { value };
  return { ...cell, value, original, byRule: byRule && (cell.byRule ?? true) };
}

function updated(cell, said, incoming) {
  const { value, original, byRule } = cell;
  if (!isCorrected(cell) || same(incoming, value)) return { value: incoming };
  if (same(incoming, original) || same(said, original)) return { value, original, byRule };
  if (byRule) return { value: incoming };
  if (!Array.isArray(value) || !Array.isArray(incoming)) return { ...cell, conflict: incoming };
  const had = (tag) => original?.includes(tag);
  const merged = [
    ...value.filter((tag) => !had(tag) || incoming.includes(tag)),
    ...incoming.filter((tag) => !had(tag) && !value.includes(tag)),
  ];
  return same(merged, incoming) ? { value: incoming } : { value: merged, original: incoming, byRule };
}

function eachCell(state, ids, fields, change) {
  for (const id of ids.filter((each) => state.rows[each])) {
    for (const field of fields) state.rows[id][field] = change(state.rows[id][field]);
  }
}

const IDS = [1, 2, 3, 4];
const FIELDS = ['n', 'tags'];
const text = (value) => (typeof value === 'number' ? String(value) : value);

/** What each kind of step does to the model, and to the table. */
const STEPS = {
  set: {
    model: (state, { id, field, value }) => eachCell(state, [id], [field], (cell) => corrected(cell, value)),
    real: (t, { id, field, value }) => t.set(field, text(value), `id:${id}`),
  },
  fill: {
    model: (state) => eachCell(state, IDS, ['n'], (cell) => (cell.value === null ? corrected(cell, 2) : cell)),
    real: (t) => t.fix('n', { kind: 'fill', value: '2' }),
  },
  rule: {
    isPossible: (state) => !state.hasRule,
    model(state) {
      state.hasRule = true;
      eachCell(state, IDS, ['n'], (cell) => (cell.value === 0 ? corrected(cell, 1, true) : cell));
    },
    real: (t) => t.apply({ kind: 'set', field: 'n', value: '1' }, { keep: true, scope: { search: { query: 'n:0' } } }),
  },
  remove: {
    isPossible: (state, { id }) => state.rows[id],
    model(state, { id }) {
      delete state.rows[id];
      state.deleted.push(id);
    },
    real: async (t, { id }) =>
      t.call('rows.delete', { keys: await t.query(`select _row from ${t.table.name} where id = ${id}`) }),
  },
  revert: {
    model: (state, { id }) =>
      eachCell(state, [id], FIELDS, (cell) => (isCorrected(cell) ? { value: cell.original } : cell)),
    real: (t, { id }) => t.revert(`id:${id}`),
  },
  settle: {
    model: (state, { side }) =>
      eachCell(state, IDS, FIELDS, ({ conflict, ...cell }) => {
        if (conflict === undefined) return cell;
        return side === 'file' ? { value: conflict } : { ...cell, original: conflict };
      }),
    real: (t, { side }) => t.call('conflicts.settle', { side }),
  },
  update: {
    model(state, { records, removeMissing }) {
      for (const { id, ...record } of records.filter(({ id }) => !state.deleted.includes(id))) {
        state.rows[id] ??= { n: { value: null }, tags: { value: null } };
        for (const [field, said] of Object.entries(record)) {
          state.rows[id][field] = updated(state.rows[id][field], said, state.hasRule && said === 0 ? 1 : said);
        }
      }
      if (removeMissing) for (const id of IDS) if (!records.some((record) => record.id === id)) delete state.rows[id];
    },
    async real(t, { records, removeMissing }) {
      const { sample: _, keyFit: __, ...promised } = await t.rehearse(records, { removeMissing });
      expect(await t.update(records, { removeMissing })).toMatchObject(promised);
    },
  },
};

const id = fc.constantFrom(...IDS);
const values = { n: fc.constantFrom(0, 1, 2, 3, null), tags: fc.option(fc.subarray(['a', 'b', 'c']), { freq: 8 }) };
const records = fc.uniqueArray(fc.record({ id, ...values }, { requiredKeys: ['id'] }), {
  minLength: 2,
  selector: (record) => record.id,
});
const kind = (name, settings = {}) => fc.record({ kind: fc.constant(name), ...settings });
const step = fc.oneof(
  ...FIELDS.map((field) => ({
    weight: 4,
    arbitrary: kind('set', { id, field: fc.constant(field), value: values[field] }),
  })),
  { weight: 7, arbitrary: kind('update', { records, removeMissing: fc.constantFrom(false, false, true) }) },
  { weight: 3, arbitrary: kind('undo') },
  { weight: 2, arbitrary: kind('settle', { side: fc.constantFrom('mine', 'file') }) },
  ...['fill', 'rule', 'redo', 'clear', 'remove', 'revert'].map((name) => ({
    weight: 1,
    arbitrary: kind(name, { id }),
  })),
);

function shownByModel({ rows }) {
  const shown = (cell) => ({ value: text(cell.value), original: text(cell.original), conflict: text(cell.conflict) });
  return Object.entries(rows).map(([id, { n, tags }]) => [id, shown(n), shown(tags)]);
}

async function shownByTable(t) {
  const rows = await searcher(t.db, t.table.name).page('', { sort: { field: 'id', descending: false } });
  return rows.map(({ cells: [id, ...cells], corrections }) => [
    id,
    ...FIELDS.map((field, index) => ({
      value: cells[index],
      original: corrections[field]?.original.cell,
      conflict: corrections[field]?.conflict?.cell,
    })),
  ]);
}

test('edits, fixes, rules, updates, undo, redo and cleared history agree with a plain model', async () => {
  const database = await newDatabase();
  let tables = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 22, maxLength: 22 }), async (steps) => {
    const t = updating(database, `t${++tables}`);
    const first = IDS.map((id) => ({ id, n: id - 1, tags: ['a'] }));
    await importRecords(t.db, t.table.name, first);
    await t.call('history.clear', { keep: 0 });
    const rows = Object.fromEntries(first.map(({ id, n, tags }) => [id, { n: { value: n }, tags: { value: tags } }]));
    let [past, state, future] = [[], { rows, deleted: [], hasRule: false }, []];
    for (const each of steps) {
      if (each.kind === 'clear') {
        [past, future] = [[], []];
        await t.call('history.clear', { keep: 0 });
      } else if (each.kind === 'undo' || each.kind === 'redo') {
        const [from, to] = each.kind === 'undo' ? [past, future] : [future, past];
        if (from.length === 0) continue;
        to.push(state);
        state = from.pop();
        await t[each.kind]();
      } else {
        const { isPossible = () => true, model, real } = STEPS[each.kind];
        if (!isPossible(state, each)) continue;
        const next = structuredClone(state);
        model(next, each);
        await real(t, each);
        if (!same(shownByModel(next), shownByModel(state)) || next.hasRule !== state.hasRule)
          [past, future] = [[...past, state], []];
        state = next;
      }
      expect(await shownByTable(t)).toEqual(shownByModel(state));
    }
    expect(await t.history()).toHaveLength(past.length + future.length);
  });
  await fc.assert(property, { seed: 13, numRuns: runs(3), endOnFailure: true });
});
