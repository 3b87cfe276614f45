import { pipeline } from 'node:stream/promises';
import type { RestorePlan, RestoreResult } from '../../shared/calls/backup';
import { TagwellError } from '../../shared/errors';
import type { TableRef } from '../../shared/tables';
import { listed } from '../../shared/wording';
import { isSetAside } from '../history/table-steps';
import type { Database, Transaction } from '../postgres/database';
import { sqlState } from '../postgres/explain';
import { CURRENT_VERSION, LOCK_MIGRATIONS, migrationFrom } from '../postgres/migrate';
import { identifier, type Sql, sql, trusted } from '../postgres/sql';
import { ACT_AS_TEAM } from '../postgres/team';
import { watchForTruncate } from '../tables/create';
import { describeTable } from '../tables/describe';
import { ONE_CONNECTION_A_WORKER } from '../tables/distributed';
import { tableSql } from '../tables/fragments';
import { registerTable } from '../tables/register';
import { stopAllWriters } from '../tables/registry';
import { indexTags } from '../tag-index/tag-index';
import { type Archive, readArchive } from './archive';
import { columnsSql, type OnProgress, PORTABLE_SETTINGS, tableLabels } from './back-up';
import type { Manifest } from './manifest';
import { dropOccupants, findOccupants, saveBeforeReplacing } from './replace';

export interface RestoreOptions {
  /** Consent to replace what is there. It is saved in `backupFolder` first. */
  replace: boolean;
  backupFolder: string;
  signal?: AbortSignal;
  onProgress?: OnProgress;
}

/** What restoring the file would bring, and what it would replace. */
export function planRestore(database: Database, file: string, signal?: AbortSignal): Promise<RestorePlan> {
  return readArchive(file, async ({ manifest }) => {
    const occupants = await database.read((tx) => findOccupants(tx, manifest), signal);
    return {
      file,
      madeAt: manifest.madeAt,
      tables: tableLabels(manifest),
      replaces: occupants.map(({ label }) => label),
    };
  });
}

/** Makes the database what the backup holds, in one transaction. */
export async function restore(database: Database, file: string, options: RestoreOptions): Promise<RestoreResult> {
  const { replace, backupFolder, signal, onProgress } = options;
  // Damage must be found before any of the file is believed, and the checksum is at its end.
  await readArchive(file, (archive) => verify(archive, options));
  const work = async (tx: Transaction, archive: Archive): Promise<RestoreResult> => {
    const { manifest } = archive;
    await tx.run(ONE_CONNECTION_A_WORKER);
    await tx.run(trusted(LOCK_MIGRATIONS));
    await stopAllWriters(tx);
    const occupants = await findOccupants(tx, manifest);
    if (occupants.length > 0 && !replace) throw occupied(occupants.map(({ label }) => label));
    if (occupants.length > 0) onProgress?.({ doing: 'Saving what is there now', fraction: null });
    const replaced = occupants.length > 0 ? await saveBeforeReplacing(tx, occupants, backupFolder) : null;
    await dropOccupants(tx, occupants);
    const leftOut = await rebuild(tx, archive, onProgress);
    return { tables: tableLabels(manifest), replaced, leftOut: [...manifest.leftOut, ...leftOut] };
  };
  return readArchive(file, (archive) => database.write((tx) => work(tx, archive), signal));
}

function occupied(labels: string[]): TagwellError {
  return new TagwellError(
    'exists',
    `Restoring would replace what the database holds now: ${listed(labels)}.`,
    'Add --replace to go ahead. What is there is then saved to a backup of its own first.',
  );
}

async function verify(archive: Archive, { signal, onProgress }: RestoreOptions): Promise<void> {
  onProgress?.({ doing: 'Checking the file', fraction: null });
  for (const _ of [...archive.manifest.tables, ...archive.manifest.bookkeeping.tables]) {
    for await (const _ of archive.nextRows()) signal?.throwIfAborted();
  }
  await archive.verify();
}

/** Builds the bookkeeping of the backup's own version, fills it, and leaves the rest to the migrations. */
async function rebuild(tx: Transaction, archive: Archive, onProgress?: OnProgress): Promise<string[]> {
  const { manifest } = archive;
  const migrate = async (from: number, to: number): Promise<void> => {
    for (let version = from; version < to; version++) await tx.run(trusted(migrationFrom(version)));
  };
  await tx.run(sql`${PORTABLE_SETTINGS}; drop schema tagwell cascade; ${trusted(ACT_AS_TEAM)}`);
  await migrate(0, manifest.bookkeeping.version);
  await createSchemas(tx, manifest);
  for (const table of manifest.tables) {
    await tx.run(trusted(table.definition));
    const doing = `Restoring ${table.schema === 'tagwell' ? 'a deleted table' : table.name}`;
    await load(tx, archive, table, () => onProgress?.({ doing, fraction: archive.fraction() }));
  }
  await loadBookkeeping(tx, archive, () =>
    onProgress?.({ doing: 'Restoring the history', fraction: archive.fraction() }),
  );
  await archive.verify();
  onProgress?.({ doing: 'Building the indexes', fraction: null });
  const leftOut = await finish(tx, manifest);
  await migrate(manifest.bookkeeping.version, CURRENT_VERSION);
  for (const ref of manifest.tables) {
    const table = await describeTable(tx, ref);
    if (table.id !== null) await registerTable(tx, ref);
    if (table.own) await watchForTruncate(tx, ref);
    if (isSetAside(table)) continue;
    await indexTags(tx, table);
    await tx.run(sql`analyze ${tableSql(table)}`);
  }
  return leftOut;
}

async function createSchemas(tx: Transaction, { tables, views }: Manifest): Promise<void> {
  const missing = await tx.rows<{ name: string }>(sql`
    select unnest(${[...tables, ...views].map(({ schema }) => schema)}::text[]) as name
    except select nspname from pg_namespace`);
  for (const { name } of missing) await tx.run(sql`create schema ${identifier(name)}`);
}

async function load(
  tx: Transaction,
  archive: Archive,
  table: TableRef & { columns: string[] },
  onRows: () => void,
): Promise<void> {
  async function* rows(): AsyncIterable<Buffer> {
    for await (const chunk of archive.nextRows()) {
      onRows();
      yield chunk;
    }
  }
  const columns = table.columns.length > 0 ? sql`(${columnsSql(table.columns)})` : sql``;
  await pipeline(rows, tx.copyIn(sql`copy ${tableSql(table)} ${columns} from stdin with (freeze)`));
}

/** The foreign keys are taken off meanwhile, so the order of the tables does not matter. */
async function loadBookkeeping(tx: Transaction, archive: Archive, onRows: () => void): Promise<void> {
  const { tables, counters } = archive.manifest.bookkeeping;
  const keys = await tx.rows<{ table: string; name: string; definition: string }>(sql`
    select conrelid::regclass::text as table, conname as name, pg_get_constraintdef(oid) as definition
    from pg_constraint where contype = 'f' and connamespace = to_regnamespace('tagwell')`);
  const alter = (key: (typeof keys)[number]): Sql => sql`alter table ${trusted(key.table)}`;
  for (const key of keys) await tx.run(sql`${alter(key)} drop constraint ${identifier(key.name)}`);
  for (const table of tables) await load(tx, archive, { schema: 'tagwell', ...table }, onRows);
  for (const key of keys)
    await tx.run(sql`${alter(key)} add constraint ${identifier(key.name)} ${trusted(key.definition)}`);
  for (const { name, last } of counters) {
    await tx.run(sql`select setval(${identifier('tagwell', name).toQuery().text}, ${last})`);
  }
}

/** Returns what could not be made, as when it needs a function that another program had added. The rows matter more. */
async function finish(tx: Transaction, { finishing }: Manifest): Promise<string[]> {
  const leftOut: string[] = [];
  for (const { about, statement } of finishing) {
    try {
      await tx.attempt(() => tx.run(trusted(statement)));
    } catch (error) {
      if (!/^(42|3F|0A|2[23])/.test(sqlState(error) ?? '')) throw error;
      leftOut.push(about);
    }
  }
  return leftOut;
}
