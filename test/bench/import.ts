import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { plainName } from '../../electron/import/infer/names';
import { dataFile } from './data';
import { duration, printTable, race, timed, verdict } from './measure';

const columnsOf = ({ fields }) =>
  fields.flatMap(([key, type]) =>
    Array.isArray(type)
      ? type.map(([inner, innerType]) => ({
          name: plainName([key, inner]),
          type: innerType,
          path: `"${key}"."${inner}"`,
        }))
      : [{ name: plainName([key]), type, path: `"${key}"` }],
  );

/** The same figures from any of the tables. */
function digestSql(set, table, duck) {
  const parts = columnsOf(set).flatMap(({ name, type, path }) => {
    const column = duck ? path : name;
    if (type === 'text[]') return [`count(${column})`, `sum(${duck ? 'len' : 'cardinality'}(${column}))`];
    return [`count(${column})`, ...(type === 'bigint' ? [`sum(${column})`] : [])];
  });
  return `select count(*), ${parts.join(', ')} from ${table}`;
}

const indexSql = (table) =>
  `alter table ${table} add primary key (_row); create index on ${table} using gin (tags); analyze ${table}`;
const copyFile = (rig, path, statement) =>
  pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), rig.postgres.query(copyFrom(statement)));

async function recipe(rig, set, lines) {
  const record = (source, alias, fields) =>
    `jsonb_to_record(${source}) as ${alias} (${fields.map(([key, type]) => `"${key}" ${Array.isArray(type) ? 'jsonb' : type}`)})`;
  const nested = set.fields.filter(([, type]) => Array.isArray(type));
  const sources = [
    record('doc', 'top', set.fields),
    ...nested.map(([key, members]) => record(`top."${key}"`, `"${key}"`, members)),
  ];
  await rig.sql('begin; create temp table raw (doc jsonb) on commit drop');
  await copyFile(rig, lines, `copy raw from stdin (format csv, quote e'\\x01', delimiter e'\\x02')`);
  await rig.sql(`
    create table peer as select row_number() over () as _row, ${columnsOf(set).map(({ name, path }) => `${path} as ${name}`)}
    from raw, ${sources}; ${indexSql('peer')}; commit`);
}

async function floor(rig, set, rows) {
  await rig.sql(`begin; create table peer (_row bigint, ${columnsOf(set).map(({ name, type }) => `${name} ${type}`)})`);
  await copyFile(rig, rows, 'copy peer from stdin (format binary, freeze)');
  await rig.sql(`${indexSql('peer')}; commit`);
}

export async function importWithTagwell(rig, table, file) {
  await rig.sql(`drop table if exists ${table}`);
  return timed(() => rig.cli('import', file, '--table', table));
}

export async function importWithDuck(rig, set, file) {
  await rig.duck(`drop table if exists ${set.name}`);
  return timed(() =>
    rig.duck(`create table ${set.name} as from read_json('${file.replaceAll("'", "''")}'); checkpoint`),
  );
}

/** Leaves the set loaded in Tagwell and in DuckDB, under its name. */
export async function benchImport(rig, set, { records, runs }) {
  const [array, lines] = [await dataFile(set, records, 'array'), await dataFile(set, records, 'lines')];
  const csv = await dataFile(set, records, 'csv');
  const rows = join(rig.folder, `${set.name}.copy`);
  const digest = async (table) => (await rig.sql(digestSql(set, table, false)))[0].map(Number);
  const peer = async (load) => {
    const { ms } = await timed(load);
    const result = await digest('peer');
    await rig.sql('drop table peer');
    return { ms, result };
  };
  let megabytes = 0;
  const ms = await race(runs, {
    async tagwell() {
      const { ms, result } = await importWithTagwell(rig, set.name, array);
      megabytes = Math.max(megabytes, result.megabytes);
      const copy = () => rig.postgres.query(copyTo(`copy ${set.name} to stdout (format binary)`));
      if (!existsSync(rows)) await pipeline(copy(), createWriteStream(rows, { flush: true }));
      return { ms, result: await digest(set.name) };
    },
    async csv() {
      const { ms } = await importWithTagwell(rig, 'from_csv', csv);
      const result = await digest('from_csv');
      await rig.sql('drop table from_csv');
      return { ms, result };
    },
    recipe: () => peer(() => recipe(rig, set, lines)),
    floor: () => peer(() => floor(rig, set, rows)),
    async duck() {
      const { ms } = await importWithDuck(rig, set, array);
      return { ms, result: (await rig.duck(digestSql(set, set.name, true)))[0].map(Number) };
    },
  });
  printTable(
    `Import: ${set.name}, ${Math.round(statSync(array).size / 1e6)} MB`,
    [
      'Tagwell',
      'from CSV',
      'recipe',
      'floor',
      'DuckDB',
      'Tagwell / recipe',
      'Tagwell / floor',
      'CSV / JSON',
      'peak memory',
    ],
    [
      [
        ...[ms.tagwell, ms.csv, ms.recipe, ms.floor, ms.duck].map(duration),
        verdict(ms.tagwell / ms.recipe, 0.7),
        verdict(ms.tagwell / ms.floor, set.name === 'wide' ? 1.5 : 1.15),
        verdict(ms.csv / ms.tagwell, 1),
        `${Math.round(megabytes)} MB`,
      ],
    ],
  );
}
