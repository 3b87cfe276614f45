import type { Operation, OperationPreview } from '../../shared/operations';
import type { Cell, Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import type { CommandContext } from './command';
import { warnAboutQuery } from './query-warnings';
import { textTable } from './text-table';

export interface OperationFlags {
  where?: string;
  zone?: string;
  keep?: boolean;
  dryRun?: boolean;
}

/** Makes an operation of a command's arguments, once the table is known. */
type ReadOperation = (table: Table, tx: Transaction) => Operation | Promise<Operation>;

function shown(cell: Cell): string {
  return cell === null ? 'unknown' : JSON.stringify(cell);
}

function sampleText({ sample, sampleRows }: OperationPreview): string[] {
  if (sampleRows) {
    const rows = sampleRows.rows.map(({ row, cells }) => [row, ...cells.map(shown)]);
    return [textTable(['row', ...sampleRows.fields.map(({ name }) => name)], rows)];
  }
  const rows = sample.map(({ row, before, after, misfit }) => [row, shown(before.cell), misfit ?? shown(after.cell)]);
  return rows.length > 0 ? [textTable(['row', 'before', 'after'], rows)] : [];
}

function misfitNotes({ kind }: Operation, misfits: number): string[] {
  if (misfits === 0) return [];
  return [
    `${kind === 'retype' ? 'Kept as problems' : 'Left out'}, for not fitting the type: ${plural(misfits, 'value')}.`,
  ];
}

/** Applies an operation, or previews it, and prints the outcome. The commands `set`, `fix` and `field` end in this. */
export async function operate(
  context: CommandContext,
  label: string,
  { where = '', zone, keep, dryRun }: OperationFlags,
  read: ReadOperation,
): Promise<void> {
  const { database, signal, print, notice } = context;
  const { applyOperation, previewOperation } = await import('../operations/apply');
  const { findTable } = await import('../tables/find');
  const db = await database();
  const { changed, text, notes } = await db[dryRun ? 'read' : 'write'](async (tx) => {
    const table = await findTable(tx, label);
    const operation = await read(table, tx);
    await warnAboutQuery(tx, table, where, context);
    const request = { table, operation, scope: { search: { query: where, zone } }, keep };
    if (dryRun) {
      const preview = await previewOperation(tx, request);
      const changed = preview.count + (operation.kind === 'retype' ? preview.misfits : 0);
      const summary = `This would change ${plural(changed, 'row')}. Nothing was written.`;
      const notes = [...preview.notes, ...misfitNotes(operation, preview.misfits)];
      return { changed, text: [...sampleText(preview), summary].join('\n'), notes };
    }
    const { entry, notes, misfits } = await applyOperation(tx, request);
    const text = entry ? `${entry.description}.` : 'No row needed to change.';
    return { changed: entry?.rowCount ?? 0, text, notes: [...notes, ...misfitNotes(operation, misfits)] };
  }, signal);
  print({ changed }, text);
  for (const note of notes) notice(note);
}
