import { strictEqual } from 'node:assert';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { dataFile, nextWeek, SETS } from './data';
import { importWithTagwell } from './import';
import { duration, printTable, timed, verdict } from './measure';

/** Time and memory at ten times the records, one run each. */
export async function benchScale(rig, { records }) {
  const rows = [];
  const compare = (what, [small, large]) =>
    rows.push([
      what,
      ...[small, large].map(({ ms, result }) => `${duration(ms)}, ${Math.round(result.megabytes)} MB`),
      verdict(large.ms / small.ms, 12),
      verdict(large.result.megabytes / small.result.megabytes, 1.25),
    ]);
  for (const form of ['array', 'lines', 'csv', 'envelope']) {
    const [imports, updates, exports] = [[], [], []];
    for (const count of [records, records * 10]) {
      imports.push(await importWithTagwell(rig, 'scale', await dataFile(SETS.heroes, count, form)));
      strictEqual(Number((await rig.sql('select count(*) from scale'))[0][0]), count);
      if (form !== 'array') continue;
      const update = ['--table', 'scale', '--mode', 'update', '--key', 'name'];
      const next = await nextWeek(await dataFile(SETS.heroes, count, form));
      updates.push(await timed(() => rig.cli('import', next, ...update)));
      strictEqual(Number((await rig.sql('select count(*) from scale where awards = 77'))[0][0]), count / 100);
      const out = join(rig.folder, 'export.json');
      exports.push(await timed(() => rig.cli('export', 'scale', '--out', out)));
      rmSync(out);
    }
    compare(`import, ${form}`, imports);
    if (form !== 'array') continue;
    compare('update', updates);
    compare('export', exports);
  }
  await rig.sql('drop table scale');
  const heads = [records, records * 10].map((count) => `${count.toLocaleString('en-US')} records`);
  printTable('Ten times the records', ['', ...heads, 'time', 'memory'], rows);
}
