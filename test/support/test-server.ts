import { rmSync } from 'node:fs';
import pg from 'pg';
import pino from 'pino';
import { homePaths } from '../../electron/app/paths';
import { embeddedServer } from '../../electron/postgres/embedded/server';
import { openDatabase } from '../../electron/postgres/pool';
import { newServerFolder } from './server-folder';
import { startSystemServer } from './system-server';

/**
 * Hands the tests their server: one URL of a superuser, and one of an ordinary role. It is the embedded server, or
 * with TAGWELL_TEST_SERVER=system a cluster of Debian's Postgres, or the one that the two TAGWELL_TEST_*_URL name.
 */
export default async function setup(project) {
  const { stop, ...urls } = await startServer(process.env);
  project.provide('postgres', { ...urls, template: await prepareTemplate(urls) });
  return stop;
}

/** A database whose bookkeeping is up to date, so that not every test has to run the migrations. */
async function prepareTemplate({ adminUrl, userUrl }) {
  const url = new URL(userUrl);
  const name = 'test_template';
  const admin = new pg.Client(adminUrl);
  await admin.connect();
  await admin.query(`drop database if exists ${name}`);
  await admin.query(`create database ${name} owner ${url.username}`);
  await admin.end();
  url.pathname = name;
  const db = openDatabase({ config: { connectionString: url.href }, log: pino({ enabled: false }) });
  await db.write(async () => {});
  await db.close();
  return name;
}

function startServer({ TAGWELL_TEST_ADMIN_URL: adminUrl, TAGWELL_TEST_USER_URL: userUrl, TAGWELL_TEST_SERVER: kind }) {
  if (adminUrl && userUrl) return { adminUrl, userUrl };
  if (kind === 'system') return startSystem();
  if (!kind || kind === 'embedded') return startEmbedded();
  throw new Error('TAGWELL_TEST_SERVER must be "embedded" or "system".');
}

async function startEmbedded() {
  const home = newServerFolder();
  const log = pino({ enabled: false });
  const server = embeddedServer({ paths: homePaths({ TAGWELL_HOME: home }), env: process.env, log });
  const client = await server.connect();
  // The tests of crashes have servers of their own, so none here needs to wait for the disk.
  await client.query('alter role current_user set synchronous_commit = off').finally(() => client.end());
  const urls = { adminUrl: await server.url('tagwell_admin'), userUrl: await server.url() };
  await Promise.all(Object.values(urls).map(hashPasswordOnce));
  return {
    ...urls,
    async stop() {
      await server.leave();
      await server.stop();
      rmSync(home, { recursive: true });
    },
  };
}

/** The tests log in thousands of times, and by default each login hashes the password 4,096 times. */
async function hashPasswordOnce(url) {
  const client = new pg.Client(url);
  await client.connect();
  const password = client.escapeLiteral(decodeURIComponent(new URL(url).password));
  await client
    .query(`set scram_iterations = 1; alter role current_user password ${password}`)
    .finally(() => client.end());
}

async function startSystem() {
  const { adminUrl, stop } = await startSystemServer();
  const admin = new pg.Client(adminUrl);
  await admin.connect();
  await admin.query('create role analyst login').finally(() => admin.end());
  return { adminUrl, userUrl: adminUrl.replace('admin@', 'analyst@'), stop };
}
