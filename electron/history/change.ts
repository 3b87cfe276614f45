import { userInfo } from 'node:os';
import type { HistoryEntry } from '../../shared/corrections';
import type { ColumnType, TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import type { FieldDefinition } from '../tables/create';
import { describeTable } from '../tables/describe';
import { findField } from '../tables/find';
import { aliasedSql, castSql, columnSql, hasRowKeySql, rowKeySql } from '../tables/fragments';
import { type RegisteredTable, registerTable } from '../tables/register';
import { writeCells } from './cell-steps';
import { entrySql, forgetEntries, lockHistory } from './entries';
import { addField, retypeField } from './field-steps';
import { assertEditable, assertOwn, assertWritable } from './guards';
import { recordAddedRows, removeRows } from './row-steps';
import { ofStepSql, type Step, type StepPlace, storedTextSql } from './steps';
import { describeById, rename, setAside } from './table-steps';
import type { FieldCells } from './write-cells';

/** One action of a user while it is being made. Whatever is written through it can be undone. */
export class Change {
  readonly steps: Step[] = [];

  constructor(
    private readonly tx: Transaction,
    /** Its entry in the history, for `problems.opened_by` and `imports.entry_id`. */
    readonly id: number,
    /** The table as it is after the steps so far. */
    public table: RegisteredTable,
  ) {}

  /** Notes that this transaction created the table. Its rows need no step of their own. */
  async tableCreated(): Promise<void> {
    await this.reshaped({ kind: 'table', created: true });
  }

  async deleteTable(): Promise<void> {
    assertOwn(this.table);
    await setAside(this.place());
    await this.reshaped({ kind: 'table', created: false });
  }

  async renameTable(name: string): Promise<void> {
    assertOwn(this.table);
    if (name === this.table.name) return;
    await rename(this.tx, this.table, name);
    await this.reshaped({ kind: 'rename', from: this.table.name, to: name });
  }

  async addField(definition: FieldDefinition): Promise<void> {
    assertOwn(this.table);
    const { name, type, sources, isTagField } = definition;
    await addField(this.place(), definition);
    await this.reshaped({ kind: 'add-field', definition: { name, type, sources, isTagField } });
  }

  /**
   * `source` selects `row_key` and `value`, the text of each cell in the new type, and is read before the column
   * changes. Cells that it leaves out become unknown. Problems stay as they are.
   */
  async retypeField(name: string, type: ColumnType, source: Sql): Promise<void> {
    assertOwn(this.table);
    const field = findField(this.table, name);
    const to = { type, sqlType: type };
    await retypeField(this.place(), field, to, source);
    await this.reshaped({ kind: 'retype', field: field.name, from: { type: field.type, sqlType: field.sqlType }, to });
  }

  /**
   * `source` selects `row_key` and `value` as text, each row at most once. Closes the open problems of those cells,
   * and returns how many cells changed.
   */
  setCells(name: string, source: Sql): Promise<number> {
    return this.setFields([{ name, source }]);
  }

  /** `setCells` for several fields, which each row gets all at once. */
  setFields(fields: readonly { name: string; source: Sql }[]): Promise<number> {
    const ofRow = sql`${aliasedSql(this.table)} on ${hasRowKeySql(this.table, sql`source.row_key`)}`;
    return this.writeCells(
      fields.map(({ name, source }) => ({
        name,
        value: sql`source.value`,
        rows: sql`(${source}) source join ${ofRow}`,
      })),
    );
  }

  /** `setCells` for a text `value` and a `condition` that are both expressions on the table's row `t`. */
  updateCells(name: string, value: Sql, condition: Sql): Promise<number> {
    return this.writeCells([{ name, value, rows: sql`${aliasedSql(this.table)} where ${condition}` }]);
  }

  /** `keys` selects the `row_key` of rows that were just inserted. Returns how many there are. */
  async rowsAdded(keys: Sql): Promise<number> {
    assertWritable(this.table);
    const { count, columns } = await recordAddedRows(this.place(), keys);
    if (count > 0) this.steps.push({ kind: 'rows', added: true, columns });
    return count;
  }

  /** Deletes the rows `t` that meet the condition, and closes their problems. */
  async removeRows(condition: Sql): Promise<number> {
    assertWritable(this.table);
    const place = this.place();
    const { count, columns } = await removeRows(place, condition);
    if (count === 0) return 0;
    this.steps.push({ kind: 'rows', added: false, columns });
    await this.tx.run(this.closingSql(sql`(select row_key from tagwell.history_rows h where ${ofStepSql(place)})`));
    return count;
  }

  /** Closes the table's open problems `p` that meet the condition. */
  closeProblems(condition: Sql): Promise<number> {
    return this.tx.run(sql`
      update tagwell.problems p set is_open = false, closed_by = ${this.id}
      where p.table_id = ${this.table.id} and p.is_open and (${condition})`);
  }

  private place(): StepPlace {
    return { tx: this.tx, table: this.table, entry: this.id, step: this.steps.length };
  }

  private async reshaped(step: Step): Promise<void> {
    this.steps.push(step);
    this.table = await describeById(this.tx, this.table.id);
  }

  private async writeCells(fields: readonly { name: string; value: Sql; rows: Sql }[]): Promise<number> {
    const recorded: FieldCells[] = [];
    let total = 0;
    for (const { name, value, rows } of fields) {
      const cells = { ...this.place(), field: findField(this.table, name) };
      const count = await this.recordCells(cells, value, rows);
      if (count === 0) continue;
      this.steps.push({ kind: 'cells', field: cells.field.name, type: cells.field.type });
      recorded.push(cells);
      total += count;
    }
    await writeCells(recorded, total);
    return total;
  }

  private recordCells({ field, entry, step }: FieldCells, value: Sql, rows: Sql): Promise<number> {
    assertEditable(this.table, field);
    // One statement, because the rows may be chosen by their problems as well as by their values.
    return this.tx.run(sql`
      with cells as (
        select ${rowKeySql(this.table)} as row_key, ${storedTextSql(columnSql(field))} as old_value,
          ${storedTextSql(castSql(value, field))} as new_value
        from ${rows}),
      closed as (${this.closingSql(sql`cells`, field.name)})
      insert into tagwell.history_cells
      select ${entry}, ${step}, * from cells where old_value is distinct from new_value`);
  }

  /** `offset 0` holds the planner to one look-up a row. Statistics miss fresh problems, and it might compare all pairs. */
  private closingSql(rows: Sql, field?: string): Sql {
    const open = sql`tagwell.problems p where p.table_id = ${this.table.id} and p.is_open
      and ${field === undefined ? sql`true` : sql`p.field = ${field}`}`;
    return sql`
      update tagwell.problems set is_open = false, closed_by = ${this.id}
      where id = any (array(
        select found.id from ${rows} as r, lateral (select p.id from ${open} and p.row_key = r.row_key offset 0) found
        where exists (select from ${open})))`;
  }
}

function systemUser(): string | null {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return null;
  }
}

/**
 * Makes all that `work` does through the change one entry of the table's history, and discards the entries that were
 * undone. Returns the entry, or null if nothing changed, which leaves the history as it was.
 */
export async function recordChange(
  tx: Transaction,
  ref: TableRef,
  work: (change: Change) => Promise<{ description: string; rowCount: number }>,
): Promise<HistoryEntry | null> {
  const tableId = (await describeTable(tx, ref)).id ?? (await registerTable(tx, ref));
  await lockHistory(tx, tableId);
  // Whoever held the lock may have altered or deleted the table.
  const table = { ...(await describeTable(tx, ref)), id: tableId };
  const { id } = await tx.one<{ id: number }>(sql`
    insert into tagwell.history (table_id, user_name, description, row_count)
    values (${tableId}, coalesce(${systemUser()}, current_user::text), '', 0) returning id`);
  const change = new Change(tx, id, table);
  const { description, rowCount } = await work(change);
  const [entry] = await tx.rows<HistoryEntry>(sql`
    update tagwell.history
    set description = ${description}, row_count = ${rowCount}, steps = ${JSON.stringify(change.steps)}
    where id = ${id} and (${change.steps.length > 0}
      or exists (select from tagwell.problems where opened_by = ${id})
      or exists (select from tagwell.problems where closed_by = ${id}))
    returning ${entrySql}`);
  await forgetEntries(tx, tableId, entry ? sql`undone` : sql`id = ${id}`);
  return entry ?? null;
}
