import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { BackupResult, TransferProgress } from '../../shared/calls/backup';
import { VERSION } from '../app/version';
import { writeWholeFile } from '../app/whole-file';
import { StaleSnapshot, type Transaction } from '../postgres/database';
import { BOOKKEEPING_IS_VISIBLE, STORED_VERSION } from '../postgres/migrate';
import { identifier, join, type Sql, sql, trusted } from '../postgres/sql';
import { tableSql } from '../tables/fragments';
import { hasMovedOnSql, holdShape, lockedRelationsSql } from '../tables/locks';
import { storedRegistrySql } from '../tables/registry';
import { END_OF_ROWS } from './archive';
import { type FoundTable, findBookkeeping, findFinishing, findLeftOut, findTables, findViews } from './definitions';
import { BACKUP_FORMAT, type Manifest } from './manifest';

export type OnProgress = (progress: TransferProgress) => void;

interface Section {
  name: string;
  rows: Sql;
}

/** Names come out in full, and row security is an error instead of a backup with rows missing. */
export const PORTABLE_SETTINGS: Sql = sql`set local search_path = pg_catalog; set local row_security = off`;

/** Writes all that the transaction sees to one file, which is there whole or not at all. */
export async function backUp(tx: Transaction, file: string, onProgress?: OnProgress): Promise<BackupResult> {
  await tx.run(PORTABLE_SETTINGS);
  const { manifest, sections } = await survey(tx);
  async function* text(): AsyncIterable<string | Buffer> {
    yield `${JSON.stringify(manifest)}\n`;
    for (const [index, { name, rows }] of sections.entries()) {
      onProgress?.({ doing: `Saving ${name}`, fraction: Math.min(1, index / Math.max(1, manifest.tables.length)) });
      yield* tx.copyOut(sql`copy (${rows}) to stdout`);
      yield END_OF_ROWS;
    }
  }
  // The lightest compression keeps pace with COPY, and the file is only a little larger.
  await writeWholeFile(file, (out) => pipeline(text, createGzip({ level: 1, chunkSize: 1 << 18 }), out));
  return { file, bytes: (await stat(file)).size, tables: tableLabels(manifest), leftOut: manifest.leftOut };
}

/** The tables that a user sees, without those that were set aside. */
export function tableLabels({ tables }: Pick<Manifest, 'tables'>): string[] {
  return tables
    .filter(({ schema }) => schema !== 'tagwell')
    .map(({ schema, name }) => (schema === 'public' ? name : `${schema}.${name}`));
}

async function survey(tx: Transaction): Promise<{ manifest: Manifest; sections: Section[] }> {
  const { visible } = await tx.one<{ visible: boolean }>(sql`select ${trusted(BOOKKEEPING_IS_VISIBLE)} as visible`);
  const registered = visible ? sql`select relation from ${storedRegistrySql(tx)} r` : sql`select 0`;
  const tables = await findTables(tx, registered);
  await holdStill(tx, tables);
  const views = await findViews(tx);
  const oids = [...tables, ...views].map(({ oid }) => oid);
  const { version } = await tx.one<{ version: number }>(
    sql`select ${trusted(visible ? STORED_VERSION : '0')} as version`,
  );
  const manifest: Manifest = {
    tagwellBackup: BACKUP_FORMAT,
    madeAt: new Date().toISOString(),
    madeBy: VERSION.version,
    tables: tables.map(({ schema, name, definition, columns }) => ({ schema, name, definition, columns })),
    views: views.map(({ schema, name }) => ({ schema, name })),
    finishing: await findFinishing(tx, oids),
    bookkeeping: { version, ...(visible ? await findBookkeeping(tx, registered) : { tables: [], counters: [] }) },
    leftOut: await findLeftOut(tx, oids),
  };
  const sections = [
    ...tables.map(tableSection),
    ...manifest.bookkeeping.tables.map((each) => ledgerSection(tx, each, oids)),
  ];
  return { manifest, sections };
}

/** A table that was rewritten after the snapshot was taken would look empty in it. */
async function holdStill(tx: Transaction, tables: FoundTable[]): Promise<void> {
  await holdShape(tx, tables);
  const moved = await tx.rows(sql`select where ${hasMovedOnSql(lockedRelationsSql)}`);
  if (moved.length > 0 && !tx.writes) throw new StaleSnapshot();
}

export function columnsSql(columns: readonly string[]): Sql {
  return join(columns.map((column) => identifier(column)));
}

function tableSection(table: FoundTable): Section {
  const rows = sql`select ${columnsSql(table.columns)} from ${trusted(table.partitioned ? '' : 'only')} ${tableSql(table)}`;
  return { name: table.schema === 'tagwell' ? 'a deleted table' : table.name, rows };
}

/** Without what is noted about tables that are not in the backup, such as one that another program dropped. */
function ledgerSection(
  tx: Transaction,
  { name, columns }: Manifest['bookkeeping']['tables'][number],
  oids: number[],
): Section {
  const kept = sql`(select id from ${storedRegistrySql(tx)} r where relation = any('{${trusted(oids.join())}}'::oid[]))`;
  const key = name === 'tables' ? 'id' : columns.find((column) => column === 'table_id');
  const where = key === undefined ? sql`` : sql`where ${identifier(key)} is null or ${identifier(key)} in ${kept}`;
  return { name: 'the history', rows: sql`select ${columnsSql(columns)} from ${identifier('tagwell', name)} ${where}` };
}
