import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { newFolder, runCli } from './cli';
import { correcting } from './corrections';
import { openUrl, query } from './database';
import { searcher } from './search';

/** What two tables that were treated alike need not share. */
const VARYING = /^(at|fingerprint|isDistributed|bytes)$/;

/**
 * Two schemas of one database on Citus, for a table `t` that is plain in the first and distributed in the second. What
 * it returns does a thing to both, and expects the same answer. A command can name `files`, which are given by name.
 */
export async function twins(url, files) {
  const home = newFolder();
  for (const [name, records] of Object.entries(files)) writeFileSync(join(home, name), JSON.stringify(records));
  const schemas = ['plain', 'spread'].map((name) => `${name}_${randomUUID().slice(0, 8)}`);
  const [, spread] = schemas;
  for (const schema of schemas) await query(url, `create schema ${schema}`);
  onTestFinished(() => query(url, `drop schema ${schemas} cascade`));
  const db = openUrl(url);

  async function command(schema, line) {
    const words = line
      .match(/'[^']*'|\S+/g)
      .map((word) => (/\.(json|tagwell)$/.test(word) ? join(home, word) : word.replaceAll("'", '')));
    const inSchema = new URL(url);
    inSchema.searchParams.set('schema', schema);
    const { code, stdout, stderr } = await runCli(['--json', ...words], { url: inSchema.href, home });
    expect(code, `${line} in ${schema}: ${stderr}`).toBe(0);
    return JSON.parse(stdout);
  }
  async function onBoth(what, ask) {
    const answers = [];
    for (const schema of schemas) {
      const text = JSON.stringify((await ask(schema)) ?? null).replaceAll(schema, 'schema');
      // The ids of problems and of entries are counted across tables. The records in these tests have a `code` instead.
      answers.push(JSON.parse(text, (key, value) => (key === 'id' || VARYING.test(key) ? undefined : value)));
    }
    expect(answers[1], what).toEqual(answers[0]);
    return answers[1];
  }
  function call(schema, name, input) {
    const { call } = name.startsWith('search.') ? searcher(db, 't') : correcting({ db });
    return call(name, { table: { schema, name: 't' }, ...input });
  }
  /** A step is a command line, or the name of a call of the window with its input. */
  const same = (step, input = {}) =>
    onBoth(`${step} ${JSON.stringify(input)}`, async (schema) => {
      if (!/^\w+\.\w+$/.test(step)) return command(schema, step);
      return call(
        schema,
        step,
        typeof input === 'function' ? await input((name, more) => call(schema, name, more)) : input,
      );
    });
  /** Also expects the same rows, problems, corrections and conflicts afterwards. */
  async function change(step, input) {
    const result = await same(step, input);
    await same('search.page', { search: { query: '' }, sort: null, offset: 0, limit: 10_000 });
    await same('problems t');
    return result;
  }
  return {
    same,
    change,
    /** For a command that concerns the whole database. */
    once: (line) => command(spread, line),
    /** Makes a change, takes it back, and makes it again. */
    async thereAndBack(step, input) {
      const before = await command(spread, 'export t');
      const result = await change(step, input);
      expect(await same('export t'), step).not.toEqual(before);
      await change('undo t');
      expect(await command(spread, 'export t'), `undo of ${step}`).toEqual(before);
      await change('redo t');
      return result;
    },
    /** Runs a statement on both as another program would. */
    async behindItsBack(statement) {
      for (const schema of schemas)
        await query(`${url}${url.includes('?') ? '&' : '?'}options=-csearch_path=${schema}`, statement);
    },
    /** One of Tagwell's own tables, or with a column someone else's. */
    async distribute(column) {
      if (column) await query(url, 'select create_distributed_table($1, $2)', [`${spread}.t`, column]);
      else await command(spread, 'db distribute t');
      const workers = 'select distinct nodename, nodeport from citus_shards where table_name = $1::regclass';
      expect((await query(url, workers, [`${spread}.t`])).length).toBeGreaterThan(1);
    },
  };
}
