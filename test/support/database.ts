import { randomUUID } from 'node:crypto';
import pg from 'pg';
import pino from 'pino';
import { inject, onTestFinished } from 'vitest';
import { openDatabase } from '../../electron/postgres/pool';

export const silentLog = pino({ enabled: false });

const asText = { getTypeParser: () => (text) => text };

/** Runs SQL as another program would, in UTC. Each row comes back as `a|b|NULL`. */
export async function query(url, text, values = []) {
  const client = new pg.Client({ connectionString: url, options: '-c timezone=UTC', types: asText });
  await client.connect();
  try {
    const result = [await client.query({ text, values, rowMode: 'array' })].flat().at(-1);
    return result.rows.map((row) => row.map((value) => value ?? 'NULL').join('|'));
  } finally {
    await client.end();
  }
}

/** An empty database for the current test, owned by an ordinary role. `options` end its CREATE DATABASE. */
export async function newDatabase(options = '') {
  const { adminUrl, userUrl } = inject('postgres');
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const url = new URL(userUrl);
  await query(adminUrl, `create database ${name} owner ${url.username} ${options}`);
  onTestFinished(() => query(adminUrl, `drop database if exists ${name} with (force)`));
  url.pathname = name;
  return { db: openUrl(url.href), url: url.href, query: (text, values) => query(url.href, text, values) };
}

/** Like `newDatabase`, but Tagwell has been used on it before: its bookkeeping is there already, and empty. */
export function newUsedDatabase() {
  return newDatabase(`template ${inject('postgres').template}`);
}

/** One more `Database` on a URL, as a second program would have. It is closed when the test ends. */
export function openUrl(url, options = {}) {
  const db = openDatabase({ config: { connectionString: url }, log: silentLog, ...options });
  onTestFinished(() => db.close());
  return db;
}

/** The superuser's URL of the same database. */
export function asAdmin(url) {
  return Object.assign(new URL(inject('postgres').adminUrl), { pathname: new URL(url).pathname }).href;
}

/** A new role with no privileges of its own, and its URL of the same database. */
export async function newRole(url, options = '') {
  const name = `role_${randomUUID().replaceAll('-', '')}`;
  await query(asAdmin(url), `create role ${name} login password 'made-up' ${options}`);
  return { name, url: Object.assign(new URL(url), { username: name, password: 'made-up' }).href };
}
