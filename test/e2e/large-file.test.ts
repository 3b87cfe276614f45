import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, inject, test } from 'vitest';
import { LARGE_BYTES } from '../../electron/import/threads';
import { cleanEnv, newFolder } from '../support/cli';
import { newUsedDatabase } from '../support/database';

test('the built command line scans a large file in a thread, and its last record still decides a type', async () => {
  const { url, query } = await newUsedDatabase();
  const home = newFolder();
  const file = join(home, 'notes.json');
  const note = 'x'.repeat(LARGE_BYTES / 1024);
  writeFileSync(file, JSON.stringify(Array.from({ length: 1025 }, (_, at) => ({ n: at < 1024 ? at : 0.5, note }))));
  const script = join(inject('desktop').appFolder, 'out/main/cli.js');
  const env = { ...cleanEnv(), TAGWELL_HOME: home, TAGWELL_DATABASE_URL: url };
  await promisify(execFile)(process.execPath, [script, 'import', file], { env });
  expect(await query('select count(*), sum(n), pg_typeof(min(n)), sum(length(note)) from notes')).toEqual([
    `1025|523776.5|numeric|${1025 * note.length}`,
  ]);
});
