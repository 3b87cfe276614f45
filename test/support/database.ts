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

/** An empty database for the current test, owned by an ordinary role. */
export async function newDatabase() {
  const { adminUrl, userUrl } = inject('postgres');
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const url = new URL(userUrl);
  await query(adminUrl, `create database ${name} owner ${url.username}`);
  url.pathname = name;
  const db = openDatabase({ config: { connectionString: url.href }, log: silentLog });
  onTestFinished(() => db.close());
  return { db, url: url.href, query: (text, values) => query(url.href, text, values) };
}
