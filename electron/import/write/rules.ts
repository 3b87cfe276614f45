import type { Table } from '../../../shared/tables';
import type { RuleEffect } from '../../../shared/updates';
import type { CellWriter } from '../../history/change';
import { storedTextSql } from '../../history/steps';
import { runRules } from '../../operations/rules/run';
import type { TableRule } from '../../operations/rules/store';
import type { Transaction } from '../../postgres/database';
import { join, type Sql, sql, trusted } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { aliasedSql, castSql, columnSql, rowsOfSourceSql } from '../../tables/fragments';
import { loadedFields } from '../plan/plan';
import type { Loading } from './loading';
import { Mark, PROBLEMS, RULED, recordAddressSql, STAGE, type StagedColumn, stagedTable } from './stage';

/** Lets one rule write to the staged records as if they were the table. A value that did not fit is left alone. */
class StageWriter implements CellWriter {
  constructor(
    readonly tx: Transaction,
    readonly table: Table,
    private readonly columns: readonly StagedColumn[],
    private readonly rule: TableRule,
    /** The file has a key for each of the file's fields that the rule reads. */
    private readonly hasSources: boolean,
  ) {}

  updateCells(name: string, value: Sql, condition: Sql): Promise<number> {
    return this.write(name, value, sql`${aliasedSql(this.table)} where ${condition}`);
  }

  async setFields(fields: readonly { name: string; source: Sql }[]): Promise<number> {
    let count = 0;
    for (const { name, source } of fields)
      count += await this.write(name, sql`source.value`, rowsOfSourceSql(this.table, source));
    return count;
  }

  /**
   * A missing key leaves a row's cell as it is, whatever a rule makes of the gap. Only a field that the user makes from
   * others follows them, where the record has any of those.
   */
  private markSql({ field, mark }: StagedColumn): Sql {
    const { reads } = this.rule;
    const isMade = field.isAdded && this.hasSources && !reads.includes(field.name);
    const sources = this.columns.filter((column) => reads.includes(column.field.name)).map(({ named }) => named);
    const follows = isMade ? join(reads.length === 0 ? [sql`true`] : [sql`false`, ...sources], ' or ') : sql`false`;
    return sql`case when ${mark} = ${Mark.named} or ${follows} then ${Mark.named} else ${Mark.forNewRow} end`;
  }

  private async write(name: string, value: Sql, rows: Sql): Promise<number> {
    const field = findField(this.table, name);
    const column = this.columns.find((each) => each.field === field);
    if (!column) throw new Error('a rule wrote a field that it did not name');
    const key = columnSql(this.table.key[0] ?? field);
    const mark = this.markSql(column);
    return this.tx.run(sql`
      with cells as materialized (
          select * from (select ${key} as n, ${recordAddressSql} as address, ${storedTextSql(columnSql(field))} as before,
            ${storedTextSql(castSql(value, field))} as after from ${rows}) cells
          where not exists (select from ${PROBLEMS} p where p.n = cells.n and p.field = ${field.name})),
        written as (
          update ${STAGE} set ${column.name} = cells.after::${trusted(column.type)}, named = ${column.marked(mark)} from cells
          where s.ctid = any (array(select address from cells)) and s.n = cells.n
            and (cells.before is distinct from cells.after or ${column.mark} <> ${mark}))
      insert into ${RULED} select n, ${field.name}, ${this.rule.id}, before from cells where before is distinct from after`);
  }
}

/** Runs the table's rules on the staged records, in their order, before anything is compared. */
export async function applyRules(
  loading: Loading,
  rules: readonly TableRule[],
  columns: readonly StagedColumn[],
): Promise<RuleEffect[]> {
  if (rules.length === 0) return [];
  const { tx, change, plan } = loading;
  const table = await stagedTable(loading);
  const inFile = new Set(loadedFields(plan).map(({ column }) => column));
  const writerFor = (id: number): CellWriter => {
    const rule = rules.find((each) => each.id === id) as TableRule;
    const hasSources = rule.reads.every((name) => inFile.has(name) || findField(table, name).isAdded);
    return new StageWriter(tx, table, columns, rule, hasSources);
  };
  const effects = await runRules(tx, change.table, writerFor, plan.request.withoutRules ?? []);
  await tx.run(sql`create index on ${RULED} (n); analyze ${RULED}`);
  const leftOut = { cells: 0, misfits: 0, skipped: 'It was switched off for this file.' };
  return rules.map(({ id, description }) => ({
    id,
    description,
    ...leftOut,
    ...effects.find((effect) => effect.id === id),
  }));
}

/** For each field that rules make from others, the names of those others, however indirectly. */
export function sourcesOfMadeFields(table: Table, rules: readonly TableRule[]): Map<string, string[]> {
  const sources = new Map<string, string[]>();
  for (const { reads, writes } of rules) {
    const all = reads.flatMap((name) => [name, ...(sources.get(name) ?? [])]);
    for (const { name } of table.fields.filter((field) => field.isAdded && writes.includes(field.name))) {
      sources.set(name, [...(sources.get(name) ?? []), ...all.filter((source) => source !== name)]);
    }
  }
  return sources;
}
