import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import pg from 'pg';
import pino from 'pino';
import { openByEnvironment } from '../../electron/connections/open';
import { correctionHandlers } from '../../electron/operations/handlers';
import { searchHandlers } from '../../electron/search/handlers';
import { calls } from '../../shared/contract';

export function newHome() {
  const folder = mkdtempSync(join(tmpdir(), 'tagwell-bench-'));
  const inherited = Object.entries(process.env).filter(([name]) => !/^(PG|TAGWELL_|ELECTRON_RUN_AS_NODE)/.test(name));
  const env = { ...Object.fromEntries(inherited), TAGWELL_HOME: join(folder, 'home') };
  return { folder, env };
}

/** A new home with the embedded server running, on which Tagwell and its peers all work. */
export async function openRig() {
  const { folder, env } = newHome();
  const peak = join(folder, 'peak');

  /** Runs the built command line. Gives its output, and its peak resident memory. */
  async function cli(...args) {
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['-r', resolve('test/bench/peak-memory.cjs'), resolve('out/main/cli.js'), ...args],
      { env: { ...env, PEAK_FILE: peak } },
    );
    return { stdout, megabytes: (Number(readFileSync(peak, 'utf8')) * 1024) / 1e6 };
  }

  await cli('db', 'start');
  const postgres = new pg.Client((await cli('db', 'url')).stdout.trim());
  await postgres.connect();
  const log = pino({ enabled: false });
  const db = openByEnvironment({ env, log });
  await db.write(async () => {});
  const duckInstance = await DuckDBInstance.create(join(folder, 'peer.duckdb'));
  const duckConnection = await duckInstance.connect();
  const handlers = { ...searchHandlers, ...correctionHandlers };
  const context = { database: async () => db, log, signal: new AbortController().signal, progress() {} };

  return {
    folder,
    env,
    cli,
    postgres,
    sql: async (text) => (await postgres.query({ text, rowMode: 'array' })).rows,
    duck: async (text, values) => (await duckConnection.runAndReadAll(text, values)).getRowsJson(),
    /** Makes a call as the window does. */
    call: (name, input) => handlers[name](calls[name].input.parse(input), context),
    async close() {
      duckConnection.closeSync();
      duckInstance.closeSync();
      await Promise.all([postgres.end(), db.close()]);
      await cli('db', 'stop');
      rmSync(folder, { recursive: true });
    },
  };
}
