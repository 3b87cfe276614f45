import { mkdir } from 'node:fs/promises';
import { join as joinPath } from 'node:path';
import type { BackupResult } from '../../shared/calls/backup';
import type { TableRef } from '../../shared/tables';
import { explainFileError } from '../app/file-errors';
import { nameBeforeDeletionSql } from '../history/deleted-tables';
import type { Transaction } from '../postgres/database';
import { labelSql } from '../postgres/relations';
import { join, sql } from '../postgres/sql';
import { tableSql } from '../tables/fragments';
import { registrySql } from '../tables/registry';
import { backUp } from './back-up';
import type { Manifest } from './manifest';

export interface Occupant extends TableRef {
  label: string;
  kind: 'table' | 'view';
  /** False for someone else's table that stays, and loses only its history and problems. */
  goes: boolean;
}

/** What a restore would replace: all that Tagwell has notes about, and whatever has a name that the backup needs. */
export function findOccupants(tx: Transaction, manifest: Manifest): Promise<Occupant[]> {
  const incoming = [...manifest.tables, ...manifest.views];
  const isNeeded = sql`(n.nspname, c.relname) in (
    select * from unnest(${incoming.map(({ schema }) => schema)}::text[], ${incoming.map(({ name }) => name)}::text[]))`;
  return tx.rows(sql`
    select n.nspname as schema, c.relname as name, coalesce(${nameBeforeDeletionSql(tx)} || ' (deleted)', ${labelSql}) as label,
      case c.relkind when 'v' then 'view' else 'table' end as kind, r.own is true or ${isNeeded} as goes
    from pg_class c join pg_namespace n on n.oid = c.relnamespace left join ${registrySql(tx)} r on r.relation = c.oid
    where c.relkind in ('r', 'p', 'v') and (r.id is not null or ${isNeeded})
    order by 3`);
}

/** Stops all other changes, and saves the database as it is in `folder`. */
export async function saveBeforeReplacing(
  tx: Transaction,
  occupants: Occupant[],
  folder: string,
): Promise<BackupResult> {
  const going = occupants.filter(({ goes, kind }) => goes && kind === 'table').map(tableSql);
  if (going.length > 0) await tx.run(sql`lock table ${join(going)} in exclusive mode`);
  await mkdir(folder, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    throw explainFileError(error, folder);
  });
  const file = joinPath(folder, `before-restore-${new Date().toISOString().replace(/[:.]/g, '-')}.tagwell`);
  return backUp(tx, file);
}

/** Nothing is dropped in cascade, so a view or a key of someone else's that needs one of them stops the restore. */
export async function dropOccupants(tx: Transaction, occupants: Occupant[]): Promise<void> {
  const going = (wanted: Occupant['kind']): Occupant[] => occupants.filter(({ goes, kind }) => goes && kind === wanted);
  if (going('view').length > 0) await tx.run(sql`drop view ${join(going('view').map(tableSql))}`);
  if (going('table').length > 0) await tx.run(sql`drop table ${join(going('table').map(tableSql))}`);
}
