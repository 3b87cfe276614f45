import { z } from 'zod';
import type { TableRef } from '../tables';
import { type CallList, takes } from './define';

export interface TransferProgress {
  doing: string;
  /** Null while the end is not known. */
  fraction: number | null;
}

export interface BackupResult {
  file: string;
  bytes: number;
  tables: string[];
  /** What other programs made in the database that a backup does not hold. */
  leftOut: string[];
}

export interface RestorePlan {
  file: string;
  madeAt: string;
  tables: string[];
  /** The tables whose rows or history would give way. */
  replaces: string[];
}

export interface RestoreResult {
  tables: string[];
  /** The backup of what was replaced. */
  replaced: BackupResult | null;
  leftOut: string[];
}

export interface CopyResult {
  table: TableRef;
  rows: number;
  problems: number;
}

const text = z.string().min(1);

export const backupCalls = {
  /** Asks where to. Null if the user backs out. */
  'backup.save': takes(z.object({})).returns<BackupResult | null, TransferProgress>(),
  /** Asks for a backup, and says what restoring it would do. */
  'backup.choose': takes(z.object({})).returns<RestorePlan | null>(),
  'backup.restore': takes(z.object({ file: text, replace: z.boolean() })).returns<RestoreResult, TransferProgress>(),
  /** From the embedded database to a saved connection. */
  'backup.copyTable': takes(z.object({ table: text, connection: text, name: text })).returns<
    CopyResult,
    TransferProgress
  >(),
} satisfies CallList;
