import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFile, nextWeek, SETS } from './data';
import { importWithTagwell } from './import';
import { duration, median, printTable, timed, verdict } from './measure';

const table = { schema: 'public', name: 'weekly' };

/** About a tenth of the rows get a correction, and three rules are kept. */
async function clean(rig) {
  await rig.call('operation.apply', { table, operation: { kind: 'fill', field: 'awards', value: '7' } });
  for (const operation of [
    { kind: 'trim', field: 'name' },
    { kind: 'placeholders', field: 'awards', values: ['50'] },
    { kind: 'merge-tags', field: 'tags', merges: [{ tags: [SETS.heroes.tags[300]], into: 'merged' }] },
  ]) {
    await rig.call('operation.apply', { table, operation, keep: true });
  }
}

async function addFields(rig, count) {
  const file = join(rig.folder, `fields-${count}.json`);
  writeFileSync(file, '[{"id": 1}]');
  await importWithTagwell(rig, table.name, file);
  writeFileSync(
    file,
    JSON.stringify([Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, index]))]),
  );
  return (await timed(() => rig.cli('import', file, '--table', table.name, '--mode', 'append'))).ms;
}

/** Times what an analyst does each week, each time in a table that was just imported, beside that first import. */
export async function benchLaterFiles(rig, { records, runs }) {
  const file = await dataFile(SETS.heroes, records, 'array');
  const next = await nextWeek(file);
  const number = async (query) => Number((await rig.sql(query))[0][0]);
  const changed = `select count(*) from ${table.name} where awards = 77`;
  const byKey = (mode) => [next, '--mode', mode, '--key', 'name'];
  const works = [
    { name: 'Update, 1% changed', args: byKey('update'), target: 1.5, check: [changed, records / 100] },
    { name: 'Merge, 1% changed', args: byKey('merge'), target: 1.5, check: [changed, records / 100] },
    {
      name: 'Update with corrections and three rules',
      args: byKey('update'),
      target: 1.5,
      before: clean,
      check: [
        `select (${changed}) + count(*) from tagwell.corrections where is_open and conflict is not null
        and table_id = (select max(id) from tagwell.tables)`,
        records / 100,
      ],
    },
    {
      name: 'Append of as many again',
      args: [file, '--mode', 'append'],
      target: 2,
      check: [`select count(*) from ${table.name}`, records * 2],
    },
  ];
  const rows = [];
  for (const { name, args, target, before, check } of works) {
    const [firsts, laters] = [[], []];
    let megabytes = 0;
    for (let run = 0; run < runs; run++) {
      firsts.push((await importWithTagwell(rig, table.name, file)).ms);
      await before?.(rig);
      const { ms, result } = await timed(() => rig.cli('import', ...args, '--table', table.name));
      if ((await number(check[0])) !== check[1]) throw new Error(`${name} gave a wrong result`);
      laters.push(ms);
      megabytes = Math.max(megabytes, result.megabytes);
    }
    const [first, later] = [median(firsts), median(laters)];
    rows.push([name, duration(later), duration(first), verdict(later / first, target), `${Math.round(megabytes)} MB`]);
  }
  printTable('Later files', ['', 'time', 'a first import', 'ratio', 'peak memory'], rows);

  const history =
    await number(`select pg_column_size(steps) + coalesce((select sum(pg_column_size(r)) from tagwell.history_rows r
    where entry_id = h.id), 0) from tagwell.history h order by id desc limit 1`);
  const appended = (await number(`select pg_relation_size('${table.name}')`)) / 2;
  const [few, many] = [await addFields(rig, 60), await addFields(rig, 600)];
  await rig.sql(`drop table ${table.name}`);
  printTable(
    'History and fields',
    ['history of the append', 'of the rows', 'adding 60 fields', 'adding 600', 'ratio'],
    [
      [
        `${history} bytes`,
        `${((100 * history) / appended).toFixed(4)}%`,
        duration(few),
        duration(many),
        verdict(many / few, 12),
      ],
    ],
  );
}
