import { expect, test } from 'vitest';
import { CensusTaker } from '../../electron/import/infer/census';
import { convert } from '../../electron/import/infer/convert';
import { decideType } from '../../electron/import/infer/decide-type';
import { plainName, tableNameFor } from '../../electron/import/infer/names';
import { offersFor } from '../../electron/import/infer/offers';
import { Parser, parseText } from '../../electron/import/json/parser';
import { flatten } from '../../electron/import/plan/flatten';
import { matchColumns } from '../../electron/import/plan/match';

const parse = (json) => parseText(new Parser(), json);

function columnsOf(...records) {
  const builder = new CensusTaker({});
  for (const record of records) builder.add(parse(record), undefined);
  return matchColumns(flatten(builder.census(), []), []).map(
    ({ column, leaves }) => `${column} ${decideType(leaves[0].counts)}`,
  );
}

const nine = (json) => Array(9).fill(json);

test.each([
  ['boolean', ['true', 'null', '"N/A"']],
  ['bigint', ['1', '12.0', '1e3', '"12"', '""', 'NaN', '-9223372036854775808']],
  ['bigint', [...nine('1'), '"many"']],
  ['text', ['1', '1', '"many"']],
  ['numeric', [...nine('1'), ...nine('2'), '1.5']],
  ['numeric', ['9223372036854775808']],
  ['text', ['"004"', '"2932E1"', '"12"']],
  ['text', ['1', '"004"']],
  ['text', ['null']],
  ['text', ['"N/A"', '""']],
  ['date', ['"2024-02-29"']],
  ['text', ['"2023-02-29"']],
  ['timestamp', ['"2024-01-01"', '"2024-01-01T10:00"']],
  [
    'timestamptz',
    ['"2024-01-01T10:00:00\\u002b01:00"', '{"$date":{"$numberLong":"0"}}', '{"$date":"2024-01-01T00:00:00Z"}'],
  ],
  ['text', ['"2024-01-01T10:00:00Z"', '"2024-01-01T10:00:00"']],
  ['bigint', ['{"$numberLong":"9007199254740993"}', '{"$numberInt":"1"}']],
  ['text[]', ['["a",null]', '"b"', '[]', '[{"$oid":"5f"}]']],
  ['jsonb', ['[1,2]']],
  ['jsonb', ['{"a":1}', '5']],
  ['jsonb', ['{}']],
  ['text', [...nine('"a"'), '{"a":1}']],
  ['jsonb', [...nine('[]'), ...nine('[]'), '[{"name":"bug"}]']],
  ['jsonb', [...nine('[]'), '[4]']],
  ['text[]', ['[]']],
  ['text[]', [...nine('[]'), '"a"']],
  ['text', [...nine('"a"'), '"b"', '[]']],
  ['date', ['"1950-01-02"', '"0000-00-00"', '"0000-00-00 00:00:00"']],
])('the type is %s for %j', (type, values) => {
  expect(columnsOf(...values.map((value) => `{"f":${value}}`))).toEqual([`f ${type}`]);
});

test.each([
  [
    ['{"address":{"city":"x","geo":{"lat":1.5}}}', '{"address":null}'],
    ['address_city text', 'address_geo_lat numeric'],
  ],
  [['{"a":{"b":{"c":{"d":1}}}}'], ['a_b_c jsonb']],
  [['{"byDay":{"2024-01-01":1,"2024-01-02":2}}'], ['by_day jsonb']],
  [[...'abcdefghij'].map((key) => `{"names":{"${key}":"x"}}`), ['names jsonb']],
  [['{"sku":1,"SKU":1,"sku_2":1}'], ['sku bigint', 'sku_3 bigint', 'sku_2 bigint']],
  [['{"nextDate":1}', '{"next_date":1}'], ['next_date bigint']],
  [['{"a":{"b":1},"a_b":1}'], ['a_b bigint', 'a_b_2 bigint']],
  [['{"_row":1,"xmin":1,"%":1,"":1}'], ['row bigint', 'xmin_2 bigint', 'field bigint', 'field_2 bigint']],
  [[`{"${'é'.repeat(40)}1":1,"${'é'.repeat(40)}2":1}`], [`${'é'.repeat(31)} bigint`, `${'é'.repeat(30)}_2 bigint`]],
  [
    ['{"+1":1,"C++":1,"$ net":1}', '{"-1":1,"C#":1,"$-Net":1}'],
    ['1 bigint', 'c bigint', 'net bigint', '1_2 bigint', 'c_2 bigint'],
  ],
  [['{"n":"first","n":2}'], ['n bigint']],
  [['7', '{"value":8}'], ['value bigint']],
])('%j has the columns %j', (records, columns) => {
  expect(columnsOf(...records)).toEqual(columns);
});

test.each([
  ['nextVaccinationDate', 'next_vaccination_date'],
  ['Beak Length (mm)', 'beak_length_mm'],
  ['_id', 'id'],
  ['HTTPStatus', 'http_status'],
  ['userIDs', 'user_ids'],
  ['Größe', 'größe'],
  ['नाम', 'नाम'],
  ["Owner's name", 'owners_name'],
])('the key %s is the column %s', (key, column) => {
  expect(plainName([key])).toBe(column);
});

test.each([
  ['My Heroes.JSON.gz', 'my_heroes'],
  ['sales.2024.01', 'sales_2024_01'],
  ['….json', 'records'],
])('the file %s is the table %s', (file, table) => {
  expect(tableNameFor(file)).toBe(table);
});

test.each([
  [{ kind: 'split', delimiter: ',' }, '",a, b c,"', '["a","b c"]'],
  [{ kind: 'pluck', key: 'name' }, '[{"name":"a","n":1},{"name":null}]', '["a",null]'],
  [{ kind: 'pluck', key: 'name' }, '[{"n":1}]', undefined],
  [{ kind: 'number', decimalMark: ',' }, '"-1.234,50"', '-1234.50'],
  [{ kind: 'number', decimalMark: '.' }, '"1,23"', undefined],
  [{ kind: 'epoch', unit: 'milliseconds' }, '1517966773840', '"2018-02-07T01:26:13.84Z"'],
  [{ kind: 'epoch', unit: 'seconds' }, '-0.5', '"1969-12-31T23:59:59.5Z"'],
  [{ kind: 'epoch', unit: 'seconds' }, '1517966773840', undefined],
  [{ kind: 'date', order: 'dmy' }, '"03.04.2024"', '"2024-04-03"'],
  [{ kind: 'date', order: 'mdy' }, '"3/4/2024 12:05 AM"', '"2024-03-04T00:05"'],
  [{ kind: 'date', order: 'mdy' }, '"Wed Oct 10 20:19:24 +0000 2018"', '"2018-10-10T20:19:24+0000"'],
  [{ kind: 'date', order: 'dmy' }, '"Sat, 26 Mar 2022 13:00:00 GMT"', '"2022-03-26T13:00:00Z"'],
  [{ kind: 'date', order: 'dmy' }, '"31/02/2024"', undefined],
  [{ kind: 'date', order: 'dmy' }, '"01/02/24"', undefined],
])('%j reads %s as %s', (conversion, json, converted) => {
  expect(convert(parse(json), 0, conversion)?.source(0)).toBe(converted);
});

test.each([
  ['teams', ['north, reserve', 'south'], ['Split into tags']],
  ['note', ['Well, this is a whole sentence of many words.'], []],
  ['classes', [[{ id: 'c1', name: 'a' }]], ['Tags from name', 'Tags from id']],
  ['time', [1517966773840], ['Read as time (milliseconds)']],
  ['userId', [1517966773], []],
  ['year', ['1766', '1895', ''], ['Read as numbers (1,234.5)']],
  ['price', ['1,234'], ['Read as numbers (1,234.5)', 'Read as numbers (1.234,5)']],
  ['due', ['01/02/2024'], ['Read as dates, day first', 'Read as dates, month first']],
  ['due', ['01/02/2024', '13/02/2024'], ['Read as dates, day first']],
  ['due', ['2024-01-02'], []],
])('%s with %j is offered %j', (key, values, labels) => {
  const sample = values.map((value) => JSON.stringify(value));
  expect(offersFor(key, sample).map(({ label }) => label)).toEqual(labels);
});
