import { cpus, totalmem } from 'node:os';
import { Command } from 'commander';
import { dataFile, SETS } from './data';
import { benchExport } from './export';
import { benchFill } from './fill';
import { benchImport, importWithDuck, importWithTagwell } from './import';
import { benchLaterFiles } from './later-files';
import { openRig } from './rig';
import { benchScale } from './scale';
import { benchSearch } from './search';
import { benchWindow } from './window';

const list = (text) => text.split(',');
const options = new Command('npm run bench --')
  .option('--records <count>', 'records in each set', Number, 1_000_000)
  .option('--runs <count>', 'runs of each import and fix', Number, 3)
  .option('--sets <names>', 'heroes, wide', list, Object.keys(SETS))
  .option(
    '--only <parts>',
    'import, later, search, fill, export, scale, window',
    list,
    list('import,later,search,fill,export,scale,window'),
  )
  .parse()
  .opts();
const wants = (part) => options.only.includes(part);

async function main() {
  const rig = await openRig();
  try {
    const [[postgres]] = await rig.sql('show server_version');
    const [[duck]] = await rig.duck('select version()');
    const machine = `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}`;
    console.log(`${machine}; Node ${process.version}, Postgres ${postgres}, DuckDB ${duck}`);
    for (const set of options.sets.map((name) => SETS[name])) {
      if (wants('import')) await benchImport(rig, set, options);
      else if (wants('search')) {
        const file = await dataFile(set, options.records, 'array');
        await importWithTagwell(rig, set.name, file);
        await importWithDuck(rig, set, file);
      }
      if (wants('search')) await benchSearch(rig, set, options);
      await rig.sql(`drop table if exists ${set.name}`);
    }
    if (wants('later')) await benchLaterFiles(rig, options);
    if (wants('fill')) await benchFill(rig, options);
    if (wants('export')) await benchExport(rig, options);
    if (wants('scale')) await benchScale(rig, options);
  } finally {
    await rig.close();
  }
  if (wants('window')) await benchWindow(options);
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
