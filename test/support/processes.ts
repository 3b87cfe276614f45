import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { cleanEnv } from './cli';
import { query } from './database';

/** Waits for a condition that another process brings about. */
export function eventually(read) {
  return expect.poll(read, { timeout: 60_000, interval: 50 });
}

/** Runs the command line from source as a process of its own, which a test can signal. */
export function spawnCli(args, env) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'electron/cli.ts', ...args], {
    env: { ...cleanEnv(), ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, ended: once(child, 'close').then(([code]) => ({ code, stderr })) };
}

/** Makes every write to a table stall once its rows are written, until `release`. */
export async function stallWrites(url, table) {
  await query(
    url,
    `create table stalling (); insert into stalling default values;
    create function stall() returns trigger language plpgsql as $$ begin
      while exists (select from stalling) loop perform pg_sleep(0.05); end loop;
      return null;
    end $$;
    create trigger stall after insert or update on ${table} execute function stall()`,
  );
  const stalled = `select count(*) from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'`;
  return {
    reached: () => eventually(() => query(url, stalled)).toEqual(['1']),
    release: () => query(url, 'delete from stalling'),
  };
}
