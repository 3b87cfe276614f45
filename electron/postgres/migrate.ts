import type { ClientBase } from 'pg';
import { TagwellError } from '../../shared/errors';
import { MIGRATIONS } from './migrations';

export const CURRENT_VERSION: number = MIGRATIONS.length;

/** "tagwell" in ASCII, as the key of an advisory lock. */
const MIGRATION_LOCK = '32758192845712492';

/** The version of the bookkeeping, or 0 if there is none that this role may read. A newer one is refused. */
export async function storedVersion(client: ClientBase): Promise<number> {
  const visible = await client.query(`
    select from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where n.nspname = 'tagwell' and c.relname = 'migrations'
      and has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select')`);
  if (visible.rowCount === 0) return 0;
  const { rows } = await client.query<{ version: number | null }>(
    'select max(version) as version from tagwell.migrations',
  );
  const version = rows[0]?.version ?? 0;
  if (version > CURRENT_VERSION) {
    throw new TagwellError(
      'version',
      `A newer Tagwell has written this database (format ${version}; this release knows up to ${CURRENT_VERSION}).`,
      'Update Tagwell. Nothing was changed.',
    );
  }
  return version;
}

/** Brings the bookkeeping to `target`, a transaction a step. The lock lets several programs start at once. */
export async function migrate(client: ClientBase, target: number = CURRENT_VERSION): Promise<number> {
  for (;;) {
    await client.query(`begin isolation level read committed; select pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    const version = await storedVersion(client);
    const next = version < target ? MIGRATIONS[version] : undefined;
    if (next !== undefined) {
      await client.query(next);
      await client.query('insert into tagwell.migrations (version) values ($1)', [version + 1]);
    }
    await client.query('commit');
    if (next === undefined) return version;
  }
}
