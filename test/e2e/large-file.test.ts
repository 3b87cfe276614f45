import { expect, test } from 'vitest';
import { LARGE_BYTES } from '../../electron/import/threads';
import { runBuiltCli } from '../support/app';
import { cleanEnv, newFolder } from '../support/cli';
import { newUsedDatabase } from '../support/database';
import { writeInput } from '../support/import';

test('the built command line scans a large file in a thread, and its last record still decides a type', async () => {
  const { url, query } = await newUsedDatabase();
  const note = 'x'.repeat(LARGE_BYTES / 1024);
  const notes = Array.from({ length: 1025 }, (_, at) => ({ n: at < 1024 ? at : 0.5, note }));
  const env = { ...cleanEnv(), TAGWELL_HOME: newFolder(), TAGWELL_DATABASE_URL: url };
  await runBuiltCli(['import', writeInput(notes, 'notes.json')], env);
  expect(await query('select count(*), sum(n), pg_typeof(min(n)), sum(length(note)) from notes')).toEqual([
    `1025|523776.5|numeric|${1025 * note.length}`,
  ]);
});
