import { dataFile, SETS } from './data';
import { importWithTagwell } from './import';
import { duration, printTable, race, timed, verdict } from './measure';

/** Fills the unknown tenth of `awards`, each time in a table that was just imported. */
export async function benchFill(rig, { records, runs }) {
  const file = await dataFile(SETS.heroes, records, 'array');
  let cells = 0;
  const ms = await race(runs, {
    async tagwell() {
      await importWithTagwell(rig, 'fill', file);
      const request = {
        table: { schema: 'public', name: 'fill' },
        operation: { kind: 'fill', field: 'awards', value: '7' },
      };
      return timed(async () => (await rig.call('operation.apply', request)).rowCount);
    },
    async bare() {
      await importWithTagwell(rig, 'fill', file);
      await rig.sql('alter table fill disable trigger user');
      const update = await timed(
        async () => (await rig.postgres.query('update fill set awards = 7 where awards is null')).rowCount,
      );
      cells = update.result;
      return update;
    },
  });
  await rig.sql('drop table fill');
  printTable(
    `Filling ${cells.toLocaleString('en-US')} unknown cells`,
    ['Tagwell, with history', 'bare UPDATE', 'ratio'],
    [[duration(ms.tagwell), duration(ms.bare), verdict(ms.tagwell / ms.bare, 3)]],
  );
}
