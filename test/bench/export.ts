import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { dataFile, SETS } from './data';
import { importWithTagwell } from './import';
import { duration, printTable, race, timed, verdict } from './measure';

const run = promisify(execFile);

/** Stands for all values of a file in their order. The two programs differ in their keys and in how they spell UTC. */
async function digestOf(path) {
  const hash = createHash('sha1');
  for await (const line of createInterface(createReadStream(path))) {
    const { _row, ...record } = JSON.parse(line);
    hash.update(JSON.stringify(Object.values(record)).replaceAll('+00:00"', 'Z"'));
  }
  rmSync(path);
  return hash.digest('hex');
}

/** Exports the heroes as JSON Lines, beside psql's `\copy` of `row_to_json`. Each time includes the program's start. */
export async function benchExport(rig, { records, runs }) {
  if (!(await run('psql', ['--version']).catch(() => null))) {
    console.log('\nThe export is left out, because its peer psql is not installed.');
    return;
  }
  await importWithTagwell(rig, 'exported', await dataFile(SETS.heroes, records, 'array'));
  await rig.sql('vacuum exported');
  const url = new URL((await rig.cli('db', 'url')).stdout.trim());
  const env = { ...process.env, PGTZ: 'UTC', PGPASSWORD: decodeURIComponent(url.password) };
  url.password = '';
  const out = join(rig.folder, 'exported.jsonl');
  let megabytes = 0;
  const ms = await race(runs, {
    async tagwell() {
      const { ms, result } = await timed(() => rig.cli('export', 'exported', '--out', out));
      megabytes = Math.max(megabytes, result.megabytes);
      return { ms, result: await digestOf(out) };
    },
    async psql() {
      const copy = `\\copy (select row_to_json(t) from exported t) to '${out}'`;
      const { ms } = await timed(() => run('psql', ['--no-psqlrc', '--command', copy, url.href], { env }));
      return { ms, result: await digestOf(out) };
    },
  });
  await rig.sql('drop table exported');
  printTable(
    `Exporting ${records.toLocaleString('en-US')} heroes as JSON Lines`,
    ['Tagwell', 'peak memory', "psql's \\copy of row_to_json", 'ratio'],
    [[duration(ms.tagwell), `${Math.round(megabytes)} MB`, duration(ms.psql), verdict(ms.tagwell / ms.psql, 1.3)]],
  );
}
