import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { newFolder, runCli } from './cli';
import { newUsedDatabase } from './database';

/** A new database, and short ways to run the command line on it. */
export async function commandLine() {
  const database = await newUsedDatabase();
  const folder = newFolder();
  const run = (...args) => runCli(args, { url: database.url, home: folder });
  async function ok(...args) {
    const result = await run(...args);
    expect(result.code, `${args.join(' ')}: ${result.stderr}`).toBe(0);
    return result;
  }
  /** Writes text, or anything else as JSON, and gives the path. */
  function file(name, content) {
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
    return join(folder, name);
  }
  return {
    ...database,
    ok,
    file,
    load: (table, records, ...flags) => ok('import', file(`${table}.json`, records), '--table', table, ...flags),
    /** Expects a refusal, and gives its message. */
    async refused(...args) {
      const { code, stderr } = await run(...args);
      expect(code, args.join(' ')).not.toBe(0);
      expect(stderr).not.toMatch(/went wrong/);
      return stderr;
    },
  };
}
