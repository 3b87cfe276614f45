import fc from 'fast-check';
import { isLosslessNumber, parse } from 'lossless-json';
import { Temporal } from 'temporal-polyfill';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli';
import { newUsedDatabase } from '../support/database';
import { importRecords } from '../support/import';
import { FILE_FORMS, recordTexts } from '../support/records';
import { runs } from '../support/runs';

/** The parser would take this key for the prototype. */
const exact = (json) => parse(json.replaceAll('"__proto__"', '"proto"'));

/** One spelling for all the spellings of a number or a time. A text field holds numbers and booleans as text. */
function canonical(scalar) {
  const text = String(scalar);
  const number = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(text);
  if (number) {
    const [, sign, whole, fraction = '', exponent = '0'] = number;
    return String(BigInt(sign + whole + fraction) * 10n ** BigInt(100 + Number(exponent) - fraction.length));
  }
  if (!/^\d{4}-\d\d-\d\d/.test(text)) return text;
  return String(/T.*[Z+-]/.test(text) ? Temporal.Instant.from(text) : Temporal.PlainDateTime.from(text));
}

/** Every known value with its path. A lone tag is a list of one, and an object of nulls is null. */
function leaves(value, path = '') {
  if (value === null) return [];
  if (typeof value !== 'object' || isLosslessNumber(value)) return [`${path.replace(/\/0$/, '')}=${canonical(value)}`];
  if (Array.isArray(value) && value.length === 0) return [`${path}=[]`];
  return Object.entries(value).flatMap(([key, inner]) => leaves(inner, `${path}/${key}`));
}

test('any records export equal in value, but for the values that are listed as problems', async () => {
  const { db, url, query } = await newUsedDatabase();
  let tables = 0;
  await fc.assert(
    fc.asyncProperty(recordTexts, fc.constantFrom(...Object.values(FILE_FORMS)), async (records, form) => {
      fc.pre(records.length > 1);
      const table = `t${++tables}`;
      await importRecords(db, table, form(records));
      const exported = exact((await runCli(['export', table], { url })).stdout);
      const problems = await query(`
        select json_build_array(p.row_key::int, f.sources, p.original) from tagwell.problems p
          join tagwell.tables r on r.id = p.table_id join tagwell.fields f on (f.table_id, f.name) = (r.id, p.field)
        where r.relation = '${table}'::regclass`);
      const found = exported.map((record) => leaves(record));
      for (const [row, sources, original] of problems.map((each) => JSON.parse(each))) {
        found[row - 1].push(...leaves(exact(original), `/${exact(sources)[0].join('/')}`));
      }
      expect(found.map((each) => each.sort())).toEqual(records.map((record) => leaves(exact(record)).sort()));
    }),
    { seed: 5, numRuns: runs(20), endOnFailure: true },
  );
});
