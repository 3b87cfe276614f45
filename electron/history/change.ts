import type { Conversion } from '../../shared/imports';
import type { ColumnType, Field, Table } from '../../shared/tables';
import { type Correcting, correctingSql, endCorrections, noteTypedCells } from '../corrections/record';
import { endCorrectionsOfRows, noteAddedRows, noteDeletedRows } from '../corrections/rows';
import type { Transaction } from '../postgres/database';
import { join, type Sql, sql } from '../postgres/sql';
import { closeProblems, closingSql, openProblems } from '../problems/changes';
import type { FieldDefinition } from '../tables/create';
import { withGathered } from '../tables/distributed';
import { findField } from '../tables/find';
import { aliasedSql, castSql, columnSql, rowKeySql, rowsOfSourceSql } from '../tables/fragments';
import { describeById } from '../tables/register';
import type { RegisteredTable } from '../tables/registry';
import { writeCells } from './cell-steps';
import { addFields, deleteField, renameField, retypeField } from './field-steps';
import { assertEditable, assertOwn, assertWritable } from './guards';
import { recordNotes } from './note-steps';
import { keysInRangeSql, recordRowRange } from './row-ranges';
import { recordAddedRows, removedRowsSql, removeRows } from './row-steps';
import { type RowRange, type Step, type StepContext, storedTextSql } from './steps';
import { rename, setAside } from './table-steps';
import type { FieldCells } from './write-cells';

const MOST_ROWS_IMAGED = 2000;

/** Where an operation writes: to a table through a `Change`, or to the staged records of an import. */
export interface CellWriter {
  readonly tx: Transaction;
  readonly table: Table;
  /** Gives a field the text `value` where the `condition` holds. Both are expressions on the row `t`. Counts the cells. */
  updateCells(name: string, value: Sql, condition: Sql): Promise<number>;
  /** Each `source` selects `row_key` and `value` as text, each row at most once. A row gets all its fields at once. */
  setFields(fields: readonly { name: string; source: Sql }[]): Promise<number>;
}

/**
 * One action of a user while it is being made. Whatever is written through it can be undone. A cell that is written
 * has its open problem closed, and becomes a correction unless its value is a file's.
 */
export class Change implements CellWriter, Correcting {
  readonly steps: Step[] = [];
  /** The operation is being kept as a rule, so its corrections give way to later files without a conflict. */
  isRule = false;
  /** What is written is what a file says, and so no correction. */
  isFromFile = false;

  constructor(
    readonly tx: Transaction,
    /** Its entry in the history. */
    readonly id: number,
    /** The table as it is after the steps so far. */
    public table: RegisteredTable,
    readonly user: string,
  ) {}

  get entry(): number {
    return this.id;
  }

  /** Notes that this transaction created the table. Its rows need no step of their own. */
  async tableCreated(): Promise<void> {
    await this.reshaped({ kind: 'table', created: true });
  }

  async deleteTable(): Promise<void> {
    assertOwn(this.table);
    await setAside(this.context());
    await this.reshaped({ kind: 'table', created: false });
  }

  async renameTable(name: string): Promise<void> {
    assertOwn(this.table);
    if (name === this.table.name) return;
    await rename(this.tx, this.table, name);
    await this.reshaped({ kind: 'rename', from: this.table.name, to: name });
  }

  addField(definition: FieldDefinition): Promise<void> {
    return this.addFields([definition]);
  }

  async addFields(fields: readonly FieldDefinition[]): Promise<void> {
    if (fields.length === 0) return;
    assertOwn(this.table);
    const isAdded = !this.isFromFile;
    const definitions = fields.map(({ name, type, sources = [[name]], isTagField }) => ({
      name,
      type,
      sources,
      isTagField,
      isAdded,
    }));
    await this.reshaped(...(await addFields(this.context(), definitions)));
  }

  async renameField(name: string, to: string): Promise<void> {
    assertOwn(this.table);
    const field = findField(this.table, name);
    if (to !== field.name) await this.reshaped(await renameField(this.context(), field, to));
  }

  /** Removes the column, with its problems and corrections. Later files' values for it are left out. */
  async deleteField(name: string): Promise<void> {
    assertOwn(this.table);
    const field = findField(this.table, name);
    await this.closeProblems(sql`p.field_id = ${field.id}`);
    await endCorrections(this, sql`c.field_id = ${field.id}`);
    await this.reshaped(await deleteField(this.context(), field));
  }

  /**
   * `source` selects `row_key` and `value`, the text of each cell in the new type, and is read before the column
   * changes. Cells that it leaves out become unknown. Problems stay as they are. Later files are read in the type that
   * a user chose, with its `conversion`.
   */
  async retypeField(name: string, type: ColumnType, source: Sql, conversion?: Conversion): Promise<void> {
    assertOwn(this.table);
    const reading = this.isFromFile ? undefined : { type, conversion };
    await this.reshaped(await retypeField(this.context(), findField(this.table, name), type, source, reading));
  }

  /** `setFields` for one field. */
  setCells(name: string, source: Sql): Promise<number> {
    return this.setFields([{ name, source }]);
  }

  setFields(fields: readonly { name: string; source: Sql }[]): Promise<number> {
    return this.writeCells(
      fields.map(({ name, source }) => ({
        name,
        value: sql`source.value`,
        rows: rowsOfSourceSql(this.table, source),
      })),
    );
  }

  updateCells(name: string, value: Sql, condition: Sql): Promise<number> {
    return this.writeCells([{ name, value, rows: sql`${aliasedSql(this.table)} where ${condition}` }]);
  }

  /** `keys` selects the `row_key` of rows that were just inserted. Returns how many there are. */
  async rowsAdded(keys: Sql): Promise<number> {
    assertWritable(this.table);
    const { count, step } = await recordAddedRows(this.context(), keys);
    if (count === 0) return 0;
    this.steps.push(step);
    if (this.isFromFile) return count;
    await noteAddedRows(this, keys);
    await noteTypedCells(this, keys);
    return count;
  }

  /** `rowsAdded` for a file's rows in an own table. Few keep their images, by which an undo can name a changed cell. */
  async rangeAdded(range: RowRange): Promise<number> {
    if (range.last - range.first < MOST_ROWS_IMAGED) return this.rowsAdded(keysInRangeSql(this.context(), range));
    const step = await recordRowRange(this.context(), range);
    this.steps.push(step);
    return step.count;
  }

  /** Selects the `row_key` of the rows that this change has added with their images. */
  addedRowsSql(): Sql {
    const steps = this.steps.flatMap((step, index) => (step.kind === 'rows' && step.added ? [index] : []));
    return sql`select row_key from tagwell.history_rows where entry_id = ${this.id} and step = any (${steps}::integer[])`;
  }

  /** Deletes the rows `t` that meet the condition, with their problems and corrections. A user's stay deleted. */
  async removeRows(condition: Sql): Promise<number> {
    assertWritable(this.table);
    const context = this.context();
    const { count, step } = await removeRows(context, condition);
    if (count === 0) return 0;
    this.steps.push(step);
    const rows = removedRowsSql(context, step);
    if (!this.isFromFile) await noteDeletedRows(this, rows);
    await endCorrectionsOfRows(this, rows);
    await this.tx.run(closingSql(this, sql`(${rows})`));
    return count;
  }

  /** Writes values that are a file's, in a change that is otherwise the user's. */
  async asFile<Result>(work: () => Promise<Result>): Promise<Result> {
    const before = this.isFromFile;
    this.isFromFile = true;
    return work().finally(() => {
      this.isFromFile = before;
    });
  }

  /** `problems` selects `row_key`, `field`, `original`, `reason`, `file` and `line`, in file order. */
  openProblems(problems: Sql): Promise<number> {
    return openProblems(this, problems);
  }

  /** Closes the table's open problems `p` that meet the condition. */
  closeProblems(condition: Sql): Promise<number> {
    return closeProblems(this, condition);
  }

  /** Makes undoable what `work` does to this table's rows in a small bookkeeping table, such as `rules`. */
  async rewriteNotes<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const { result, step } = await recordNotes(this.context(), name, work);
    if (step) this.steps.push(step);
    return result;
  }

  private context(): StepContext {
    return { tx: this.tx, table: this.table, entry: this.id, step: this.steps.length };
  }

  private async reshaped(...steps: Step[]): Promise<void> {
    this.steps.push(...steps);
    this.table = await describeById(this.tx, this.table.id);
  }

  private async writeCells(fields: readonly { name: string; value: Sql; rows: Sql }[]): Promise<number> {
    const recorded: FieldCells[] = [];
    let total = 0;
    for (const { name, value, rows } of fields) {
      const cells = { ...this.context(), field: findField(this.table, name) };
      const count = await this.recordCells(cells, value, rows);
      if (count === 0) continue;
      this.steps.push({ kind: 'cells', field: cells.field.name, fieldId: cells.field.id, type: cells.field.type });
      recorded.push(cells);
      total += count;
    }
    await writeCells(recorded, total);
    return total;
  }

  private recordCells({ field, entry, step }: FieldCells, value: Sql, rows: Sql): Promise<number> {
    assertEditable(this.table, field);
    const cells = sql`
      select ${rowKeySql(this.table)} as row_key, ${storedTextSql(columnSql(field))} as old_value,
        ${storedTextSql(castSql(value, field))} as new_value
      from ${rows}`;
    const parts = [
      sql`closed as (${closingSql(this, sql`cells`, field.id)})`,
      ...(this.corrects(field) ? [correctingSql(this, field, this.isRule)] : []),
    ];
    // One statement, because the rows may be chosen by their problems and corrections as well as by their values.
    return withGathered(this, 'cells', cells, (found) =>
      this.tx.run(sql`
      with cells as (${found}), ${join(parts)}
      insert into tagwell.history_cells
      select ${entry}, ${step}, * from cells where old_value is distinct from new_value`),
    );
  }

  /** The first values of a field that this change made correct nothing. */
  private corrects(field: Field): boolean {
    return !this.isFromFile && !this.steps.some((step) => step.kind === 'add-field' && step.fieldId === field.id);
  }
}
