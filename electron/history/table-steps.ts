import { TagwellError } from '../../shared/errors';
import type { TableRef } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { sqlState } from '../postgres/explain';
import { identifier, sql } from '../postgres/sql';
import { tableSql } from '../tables/fragments';
import { describeById } from '../tables/register';
import { indexTags } from '../tag-index/tag-index';
import { assertNoDependents } from './guards';
import type { Replay, StepContext, StepOf } from './steps';

const BOOKKEEPING_SCHEMA = 'tagwell';

export function isSetAside(table: TableRef): boolean {
  return table.schema === BOOKKEEPING_SCHEMA;
}

export async function rename(tx: Transaction, table: TableRef, name: string): Promise<void> {
  try {
    await tx.run(sql`alter table ${tableSql(table)} rename to ${identifier(name)}`);
  } catch (error) {
    if (!/^(42P07|42710)$/.test(sqlState(error) ?? '')) throw error;
    throw new TagwellError('exists', `The name ${quoted(name)} is taken.`, 'Rename the table that has it first.', {
      cause: error,
    });
  }
}

async function moveTo(tx: Transaction, table: TableRef, schema: string): Promise<void> {
  try {
    await tx.run(sql`alter table ${tableSql(table)} set schema ${identifier(schema)}`);
  } catch (error) {
    if (sqlState(error) !== '42P07') throw error;
    throw new TagwellError(
      'exists',
      'Another program added an index to this table, and an index of another table has the same name.',
      'Delete that other table for good, or have one of the indexes renamed.',
      { cause: error },
    );
  }
}

/** Moves the table out of sight, whole, which costs the same for any size and frees its name. */
export async function setAside({ tx, table }: StepContext): Promise<void> {
  await assertNoDependents(tx, table);
  const name = `tagwell_${table.id}_deleted`;
  await rename(tx, table, name);
  await moveTo(tx, { schema: table.schema, name }, BOOKKEEPING_SCHEMA);
  await tx.run(sql`insert into tagwell.deleted_tables values (${table.id}, ${table.schema}, ${table.name})`);
}

async function bringBack({ tx, table }: StepContext): Promise<void> {
  const home = await tx.one<TableRef>(sql`
    delete from tagwell.deleted_tables where table_id = ${table.id} returning schema_name as schema, name`);
  await moveTo(tx, table, home.schema);
  await rename(tx, { schema: home.schema, name: table.name }, home.name);
  await indexTags(tx, await describeById(tx, table.id));
}

export function replayTable(replay: Replay, { created }: StepOf<'table'>): Promise<void> {
  return created === (replay.direction === 'redo') ? bringBack(replay) : setAside(replay);
}

export async function replayRename({ tx, table, direction }: Replay, step: StepOf<'rename'>): Promise<void> {
  const name = direction === 'undo' ? step.from : step.to;
  if (name !== table.name) await rename(tx, table, name);
}
