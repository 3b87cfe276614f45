import type { ClientBase } from 'pg';
import { TagwellError } from '../../shared/errors';
import { LIFT_TIME_LIMITS } from './client';
import { sqlState } from './explain';
import { MIGRATIONS } from './migrations';
import { ACT_AS_TEAM } from './team';

export const CURRENT_VERSION: number = MIGRATIONS.length;

/** Held until the transaction ends. The key is "tagwell" in ASCII. */
export const LOCK_MIGRATIONS = 'select pg_advisory_xact_lock(32758192845712492)';

export const BOOKKEEPING_IS_VISIBLE = `exists (
  select from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where n.nspname = 'tagwell' and c.relname = 'migrations'
    and has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select'))`;

export const STORED_VERSION = '(select coalesce(max(version), 0) from tagwell.migrations)';

export function assertKnownVersion(version: number): void {
  if (version <= CURRENT_VERSION) return;
  throw new TagwellError(
    'version',
    `A newer Tagwell has written this database (format ${version}; this release knows up to ${CURRENT_VERSION}).`,
    'Update Tagwell. Nothing was changed.',
  );
}

/** The statements that lead from one format to the next. */
export function migrationFrom(version: number): string {
  return `${MIGRATIONS[version]}; insert into tagwell.migrations (version) values (${version + 1})`;
}

/** Sets up the bookkeeping inside the open transaction, so that it goes when that is taken back. */
export async function migrateForNow(client: ClientBase): Promise<void> {
  await client.query(LOCK_MIGRATIONS);
  for (let version = await storedVersion(client); version < CURRENT_VERSION; version++) {
    await client.query(migrationFrom(version)).catch((cause: unknown) => {
      throw explainMigrationError(cause);
    });
  }
}

/** Brings the bookkeeping to `target`, a transaction a step. The lock lets several programs start at once. */
export async function migrate(client: ClientBase, target: number = CURRENT_VERSION): Promise<void> {
  try {
    for (let version = 0; version < target; ) {
      await client.query(`begin isolation level read committed; ${LIFT_TIME_LIMITS}; ${LOCK_MIGRATIONS}`);
      version = await storedVersion(client);
      if (version < target) await client.query(`${ACT_AS_TEAM}; ${migrationFrom(version++)}`);
      await client.query('commit');
    }
  } catch (cause) {
    if (sqlState(cause) === undefined) throw cause;
    await client.query('rollback');
    throw explainMigrationError(cause);
  }
}

function explainMigrationError(cause: unknown): unknown {
  // A table that exists and cannot be seen is another role's bookkeeping.
  if (!/^(42501|42P07)$/.test(sqlState(cause) ?? '')) return cause;
  return new TagwellError(
    'read-only',
    'Your database role may not set up or use the schema "tagwell", where the history of changes is kept.',
    'You can browse, search and export. To make changes, ask for membership of the role that owns that schema, or for the CREATE privilege on the database if there is no such schema yet.',
    { cause },
  );
}

async function storedVersion(client: ClientBase): Promise<number> {
  if (!(await client.query(`select ${BOOKKEEPING_IS_VISIBLE} as visible`)).rows[0].visible) return 0;
  const { version } = (await client.query(`select ${STORED_VERSION} as version`)).rows[0];
  assertKnownVersion(version);
  return version;
}
