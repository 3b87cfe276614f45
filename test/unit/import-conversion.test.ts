import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CensusTaker } from '../../electron/import/infer/census';
import { countOf, formsThatFit } from '../../electron/import/infer/forms';
import { Parser, parseText } from '../../electron/import/json/parser';
import { RowEncoder } from '../../electron/import/load/row-encoder';
import { COLUMN_TYPES } from '../../shared/tables';
import { cellToJson } from '../../shared/types';
import { fitCell } from '../../shared/types/convert';
import { valueTexts } from '../support/records';

/** The bytes that the importer sends to Postgres for one value, or undefined if it makes a problem of it. */
function encode(json, type, isTypeChosen) {
  const column = { name: 'f', paths: [['f']], type, accepts: formsThatFit(type, isTypeChosen), isTypeChosen };
  const encoder = new RowEncoder({ columns: [column], withoutColumn: [], firstRow: 1 });
  encoder.record({ tape: parseText(new Parser(), `{"f":${json}}`), lineOf: () => 1 });
  return encoder.problems.length > 0 ? undefined : Buffer.from(encoder.out.take()).toString('hex');
}

function isCountedAsFitting(json, type, isTypeChosen) {
  const taker = new CensusTaker({ types: isTypeChosen ? { '["f"]': type } : {} });
  taker.add(parseText(new Parser(), `{"f":${json}}`));
  return countOf(taker.census().keys[0].counts, formsThatFit(type, isTypeChosen)) === 1;
}

const SPELLINGS = [
  '1',
  '0',
  '1.0',
  '1e3',
  ' 12 ',
  '+5',
  '004',
  '004.5',
  '.5',
  '−3',
  '-0',
  '-12.50',
  '10.0',
  '0.5',
  '1.',
  '1.2.3',
  '-',
  't',
  'Yes',
  'false',
  ' N/A ',
  '',
]
  .concat(['2024-01-01T00:00', '2024-01-01T00:00Z', '2024-01-01T01:00+01:00', ' 2024-01-01', '0000-00-00'])
  .concat(['["a", "b,c"]', '[1.10]', '{"a": 1}', '[draft]', '[[1]]', 'a, b'])
  .map((text) => JSON.stringify(text))
  .concat(['0', '1', '1.0', '2', 'true', '["3"]', '[3]', '[]', '["a", null]', '{}']);

test("the importer's fast paths give what the one conversion gives, and the preview counts the same", () => {
  const check = (json, type, isChosen) => {
    const options = { strictness: isChosen ? 'chosen' : 'inferred', zone: 'UTC', delimiter: '' };
    const fitted = fitCell(
      json.startsWith('"') ? { type: 'text', cell: JSON.parse(json) } : { type: 'jsonb', cell: json },
      type,
      options,
    );
    const expected = fitted.misfit ? undefined : encode(cellToJson(type, fitted.cell), type, false);
    expect(encode(json, type, isChosen), `${json} as ${type}, chosen: ${isChosen}`).toBe(expected);
    expect(isCountedAsFitting(json, type, isChosen), `${json} as ${type}`).toBe(!fitted.misfit);
  };
  for (const json of SPELLINGS)
    for (const type of COLUMN_TYPES) for (const isChosen of [false, true]) check(json, type, isChosen);
  const values = valueTexts.filter((json) => json !== 'null');
  fc.assert(fc.property(values, fc.constantFrom(...COLUMN_TYPES), fc.boolean(), check), { seed: 6, numRuns: 600 });
});
