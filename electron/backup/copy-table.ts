import { pipeline } from 'node:stream/promises';
import type { CopyResult } from '../../shared/calls/backup';
import { TagwellError } from '../../shared/errors';
import { ROW_COLUMN, type Table, type TableRef } from '../../shared/tables';
import { plural, quoted } from '../../shared/wording';
import { correctionsTransfer } from '../corrections/record';
import { rowCorrectionsTransfer } from '../corrections/rows';
import { importsTransfer } from '../history/imports';
import { recordChange } from '../history/record-change';
import { rulesTransfer } from '../operations/rules/store';
import type { Database, Transaction } from '../postgres/database';
import { identifier, type Sql, sql, trusted } from '../postgres/sql';
import { countProblemsOfEntry, problemsTransfer } from '../problems/changes';
import { savedSearchesTransfer } from '../search/query/saved';
import { beginTable, type FieldDefinition, finishTable } from '../tables/create';
import { copyFieldNotes, fieldNotesTransfer } from '../tables/field-notes';
import { findTable } from '../tables/find';
import { tableSql } from '../tables/fragments';
import { indexTags } from '../tag-index/tag-index';
import { columnsSql, type OnProgress } from './back-up';

/** What goes with a table, besides its rows and its fields. */
const NOTES = [
  problemsTransfer,
  correctionsTransfer,
  rowCorrectionsTransfer,
  importsTransfer,
  savedSearchesTransfer,
  rulesTransfer,
];

export interface CopyRequest {
  from: Database;
  to: Database;
  /** As a user names it. */
  table: string;
  /** Its name on the other side, if not the same. */
  name?: string;
  signal?: AbortSignal;
  onProgress?: OnProgress;
}

/** Copies one of Tagwell's tables with all that the next file needs. There it is one entry of the history. */
export function copyTable({ from, to, table: label, name, signal, onProgress }: CopyRequest): Promise<CopyResult> {
  return from.read(async (source) => {
    const table = await findTable(source, label);
    if (!table.own) {
      throw new TagwellError(
        'refused',
        `Another program made ${table.label}, and a copy would lose its keys and rules.`,
        'Export it and import the file instead.',
      );
    }
    return to.write((target) => copyInto(source, target, table, name ?? table.name, onProgress), signal);
  }, signal);
}

async function copyInto(
  source: Transaction,
  target: Transaction,
  table: Table,
  name: string,
  onProgress?: OnProgress,
): Promise<CopyResult> {
  const transfer = ({ rows, into }: { rows: Sql; into: Sql }): Promise<void> =>
    pipeline(source.copyOut(sql`copy (${rows}) to stdout`), target.copyIn(sql`copy ${into} from stdin`));
  const ref = await freePlace(target, name);
  const id = await beginTable(target, ref, table.fields.map(definitionOf));
  const [here, there] = [trusted(String(table.id)), trusted(String(id))];
  onProgress?.({ doing: 'Copying the rows', fraction: null });
  const columns = columnsSql([ROW_COLUMN, ...table.fields.map((field) => field.name)]);
  await transfer({ rows: sql`select ${columns} from ${tableSql(table)}`, into: sql`${tableSql(ref)} (${columns})` });
  await copyFieldNotes(target, { ...ref, id }, table.fields, () => transfer(fieldNotesTransfer(here, there)));
  onProgress?.({ doing: 'Building the indexes', fraction: null });
  await indexTags(target, await finishTable(target, ref, id));
  await target.run(sql`analyze ${tableSql(ref)}`);
  const { rows } = await target.one<{ rows: number }>(sql`select count(*) as rows from ${tableSql(ref)}`);
  let problems = 0;
  await recordChange(target, ref, async (change) => {
    await change.tableCreated();
    for (const transferOf of NOTES) await transfer(transferOf(here, change));
    problems = await countProblemsOfEntry(change, 'opened');
    return { description: `Copied ${plural(rows, 'row')} from another database`, rowCount: rows };
  });
  return { table: ref, rows, problems };
}

/** A column that another program added with a type of its own arrives as the nearest of Tagwell's. */
function definitionOf({ name, type, sources, isTagField }: Table['fields'][number]): FieldDefinition {
  return { name, type: type === 'other' ? 'text' : type, sources, ...(type === 'text[]' && { isTagField }) };
}

async function freePlace(tx: Transaction, name: string): Promise<TableRef> {
  const { schema } = await tx.one<{ schema: string }>(sql`select coalesce(current_schema(), 'public') as schema`);
  const { taken } = await tx.one<{ taken: boolean }>(
    sql`select to_regclass(${identifier(schema, name).toQuery().text}) is not null as taken`,
  );
  if (taken)
    throw new TagwellError(
      'exists',
      `That database already has a table ${quoted(name)}.`,
      'Give the copy another name.',
    );
  return { schema, name };
}
