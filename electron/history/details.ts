import type { CellChange, EntryDetails } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import { type Cell, type FieldType, ROW_COLUMN, type Table, TYPE_LABELS } from '../../shared/tables';
import { formatCount, plural } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { countProblemsOfEntry, listProblemsOfEntry } from '../problems/changes';
import { asCellSql, ofStepSql, type Step, type StepOf } from './steps';

/** Enough of a row to tell which one it was. */
const MOST_VALUES = 12;
const LONGEST_VALUE = 200;

/** Shorter keys first, which puts whole numbers in order. */
const inKeyOrder: Sql = sql`order by length(h.row_key), h.row_key collate "C"`;

async function readCells(
  tx: Transaction,
  ofStep: Sql,
  field: string,
  types: { before: FieldType; after: FieldType },
  limit: number,
): Promise<CellChange[]> {
  const cells = await tx.rows<{ row: string; before: Cell; after: Cell }>(sql`
    select row_key as row, ${asCellSql(sql`old_value`, types.before)} as before,
      ${asCellSql(sql`new_value`, types.after)} as after
    from (select * from tagwell.history_cells h where ${ofStep} ${inKeyOrder} limit ${limit}) h`);
  return cells.map(({ row, before, after }) => ({
    row,
    field,
    before: { type: types.before, cell: before },
    after: { type: types.after, cell: after },
  }));
}

async function readRows(
  tx: Transaction,
  ofStep: Sql,
  step: StepOf<'rows'>,
  limit: number,
): Promise<EntryDetails['rows']> {
  const rows = await tx.rows<{ row: string; image: (string | null)[] }>(sql`
    select row_key as row, array(select left(value, ${LONGEST_VALUE}) from unnest(image[:${MOST_VALUES}]) value) as image
    from (select * from tagwell.history_rows h where ${ofStep} ${inKeyOrder} limit ${limit}) h`);
  return rows.map(({ row, image }) => ({
    row,
    added: step.added,
    values: image
      .map((text, index) => ({ field: step.columns[index] ?? '', text }))
      .filter(({ field }) => field !== ROW_COLUMN),
  }));
}

function noteOn(step: Step): string[] {
  switch (step.kind) {
    case 'table':
      return [step.created ? 'Created the table.' : 'Deleted the table.'];
    case 'rename':
      return [`Renamed the table from ${step.from} to ${step.to}.`];
    case 'add-field':
      return [`Added the field ${step.definition.name}.`];
    case 'row-range':
      return [
        `Added ${plural(step.count, 'row')}, from row ${formatCount(step.first)} to row ${formatCount(step.last)}.`,
      ];
    case 'delete-field':
      return [`Deleted the field ${step.definition.name}.`];
    case 'rename-field':
      return [`Renamed the field ${step.from.name} to ${step.to.name}.`];
    case 'retype':
      return [`Changed ${step.field} from ${TYPE_LABELS[step.from.type]} to ${TYPE_LABELS[step.to.type]}.`];
    default:
      return [];
  }
}

/** What an entry did, with the old and new values of its first `limit` cells and rows. */
export async function readEntry(tx: Transaction, table: Table, entry: number, limit: number): Promise<EntryDetails> {
  const [found] = await tx.rows<{ steps: Step[] }>(
    sql`select steps from tagwell.history where id = ${entry} and table_id = ${table.id}`,
  );
  if (!found) throw new TagwellError('not-found', 'This change is no longer in the history.', 'Choose another.');
  const notes = found.steps.flatMap(noteOn);
  const ofEntry = { tx, table, entry };
  const [opened, closed] = [
    await countProblemsOfEntry(ofEntry, 'opened'),
    await countProblemsOfEntry(ofEntry, 'closed'),
  ];
  if (closed > 0) notes.push(`Closed ${plural(closed, 'problem')}.`);
  if (opened > 0) notes.push(`Opened ${plural(opened, 'problem')}.`);

  const details: EntryDetails = { notes, cells: [], closed: [], rows: [], more: false };
  for (const [index, step] of found.steps.entries()) {
    const ofStep = ofStepSql({ entry, step: index });
    const room = limit - details.cells.length - details.rows.length;
    const fitting = <Item>(items: Item[]): Item[] => {
      details.more = items.length > room;
      return items.slice(0, room);
    };
    if (step.kind === 'rows') details.rows.push(...fitting(await readRows(tx, ofStep, step, room + 1)));
    if (step.kind === 'cells' || step.kind === 'retype') {
      const [before, after] = step.kind === 'cells' ? [step.type, step.type] : [step.from.type, step.to.type];
      const field = table.fields.find(({ id }) => id !== null && id === step.fieldId)?.name ?? step.field;
      details.cells.push(...fitting(await readCells(tx, ofStep, field, { before, after }, room + 1)));
    }
    if (details.more) break;
  }
  if (found.steps.length === 0) {
    return { ...details, closed: await listProblemsOfEntry(ofEntry, 'closed', { limit }), more: closed > limit };
  }
  const condition = sql`p.row_key = any (${details.cells.map(({ row }) => row)}::text[])`;
  return { ...details, closed: await listProblemsOfEntry(ofEntry, 'closed', { condition }) };
}
