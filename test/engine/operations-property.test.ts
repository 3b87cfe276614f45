import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeTable } from '../../electron/tables/describe';
import { commandLine } from '../support/commands';
import { correcting } from '../support/corrections';
import { runs } from '../support/runs';
import { searcher } from '../support/search';

const RECORDS = [
  { id: 1, who: 'Ada King', n: 'N/A', tags: ['a', 'A'], about: { city: 'Oslo' }, prizes: [{ kind: 'x', share: 1.5 }] },
  { id: 2, who: ' Cher', n: 2, tags: [], about: { city: 'New York' }, prizes: [] },
  { id: 3, who: null, n: 0, tags: null, prizes: [{ kind: 'y' }, { kind: 'x' }] },
  { id: 4, who: '', n: null, tags: ['b c'] },
];

/** A field is drawn as a number, and becomes the one at that place of the table as it then is. */
const field = fc.nat(20).map((place) => ({ place }));
const name = fc.constantFrom('p', 'q', 'r', 'who', 'n', 'my field', 'x"y');
const value = fc.constantFrom(null, '0', '7', 'a b');
const of = (kind, settings) => fc.record({ kind: fc.constant(kind), ...settings });
const exactly = fc.constant;

const operation = fc.oneof(
  of('add-field', { name, type: fc.constantFrom('text', 'bigint', 'text[]') }),
  of('rename-field', { field, name }),
  of('delete-field', { field }),
  of('split', { field: exactly({ type: 'text' }), separator: exactly(' '), names: exactly(['first', 'rest']) }),
  of('split', { field, separator: exactly('a'), names: fc.tuple(name, name) }),
  of('combine', { name, separator: exactly(', '), fields: fc.tuple(field, field) }),
  of('extract', { field: exactly({ type: 'jsonb' }), path: fc.constantFrom(['kind'], ['share']), name }),
  of('retype', { field, type: fc.constantFrom('text', 'numeric', 'text[]', 'jsonb') }),
  of('look-up', {
    field,
    key: field,
    otherTable: exactly({ schema: 'public', name: 'other' }),
    otherKey: exactly('id'),
    otherField: fc.constantFrom('n', 'who'),
    overwrite: fc.boolean(),
  }),
  of('set', { field, value }),
  of('add-tags', { field: exactly({ type: 'text[]' }), tags: exactly(['new']) }),
  of('revert', { field }),
);

function withFieldsOf({ fields }, drawn) {
  return JSON.parse(JSON.stringify(drawn), (_, part) => {
    if (part?.place !== undefined) return fields[part.place % fields.length].name;
    if (part?.type === undefined || part.kind) return part;
    return (fields.find(({ type }) => type === part.type) ?? fields[0]).name;
  });
}

test('any series of operations, undone, gives back the same export, problems, originals and rules', async () => {
  const line = await commandLine();
  await line.load('other', RECORDS.slice(0, 3));
  const applied = new Set();
  let tables = 0;
  const series = fc.array(fc.tuple(operation, fc.boolean()), { minLength: 10, maxLength: 12 });
  const property = fc.asyncProperty(series, async (steps) => {
    const table = `t${++tables}`;
    await line.load(table, RECORDS);
    const t = correcting(line, table);
    await t.edit(2, 'who', ' Cher', 'Cher S');
    await t.edit(4, 'n', null, '4');
    const { page } = searcher(line.db, table);
    const state = async () => ({
      exported: (await line.ok('export', table)).stdout,
      problems: await t.problems(),
      originals: (await page('')).map(({ corrections }) => corrections),
      rules: await t.call('rules.list'),
    });
    const before = await state();
    const entries = [];
    for (const [drawn, wantsRule] of steps) {
      const operation = withFieldsOf(await line.db.read((tx) => describeTable(tx, t.table)), drawn);
      const keep = wantsRule && !/field|retype|revert/.test(operation.kind);
      // Many of them make no sense, such as a name that is taken. They must be refused, and never be a bug.
      const entry = await t.apply(operation, { keep }).catch((error) => {
        expect(error.name, error.stack).toBe('TagwellError');
      });
      if (!entry) continue;
      entries.push(entry.id);
      applied.add(operation.kind);
    }
    if (entries.length === 0) return;
    const after = await state();
    await t.undo({ through: entries[0] });
    expect(await state()).toEqual(before);
    await t.redo({ through: entries.at(-1) });
    expect(await state()).toEqual(after);
  });
  await fc.assert(property, { seed: 15, numRuns: runs(4), endOnFailure: true });
  expect([...applied]).toEqual(
    expect.arrayContaining(['add-field', 'rename-field', 'delete-field', 'split', 'combine', 'extract', 'look-up']),
  );
});
