import { TagwellError } from '../../../shared/errors';
import type { Operation, Rule } from '../../../shared/operations';
import type { Table } from '../../../shared/tables';
import type { Change } from '../../history/change';
import type { Transaction } from '../../postgres/database';
import { type Sql, sql, trusted } from '../../postgres/sql';
import { CheckedOperation } from '../kinds/checked';

/** A rule as it applies to the table today, with its fields under their present names. */
export interface TableRule extends Rule {
  /** Null if this release cannot read it. */
  operation: CheckedOperation | null;
  /** The operation as plain data. */
  data: Operation;
  reads: string[];
  writes: string[];
}

/** A field under the name that the stored operation has for it. Its id is null if the table never had it. */
interface StoredField {
  id: number | null;
  name: string;
}

interface StoredRule {
  id: number;
  enabled: boolean;
  operation: string;
  fields: string;
}

/** Every field first takes a name that no other has, since two of them may have swapped their names. */
function withPresentNames(stored: CheckedOperation, names: readonly { from: string; to: string }[]): CheckedOperation {
  const moved = names.filter(({ from, to }) => from !== to).map((name) => ({ ...name, between: crypto.randomUUID() }));
  const renamings = [
    ...moved.map(({ from, between }) => [from, between] as const),
    ...moved.map(({ between, to }) => [between, to] as const),
  ];
  // Any of them may be the start of a path, so each is taken for JSON.
  let fields = names.map(({ from }) => ({ name: from, type: 'jsonb' as const, sources: [] }));
  let operation = stored;
  for (const [from, to] of renamings) {
    operation = operation.renamed(fields, from, to);
    fields = fields.map((field) => (field.name === from ? { ...field, name: to } : field));
  }
  return operation;
}

function toTableRule(table: Table, { id, enabled, ...stored }: StoredRule): TableRule {
  const data: Operation = JSON.parse(stored.operation);
  let checked: CheckedOperation;
  try {
    checked = CheckedOperation.from(data);
  } catch (error) {
    if (!(error instanceof TagwellError)) throw error;
    const description = 'A rule that this Tagwell cannot read';
    return { id, enabled, description, broken: error.message, operation: null, data, reads: [], writes: [] };
  }
  const names = (JSON.parse(stored.fields) as StoredField[]).map(({ id, name }) => {
    const present = table.fields.find((field) => id !== null && field.id === id);
    return { from: name, to: present?.name ?? name, isGone: !present };
  });
  const operation = withPresentNames(checked, names);
  const gone = names.find(({ isGone }) => isGone);
  return {
    id,
    enabled,
    description: operation.describeAsRule(table),
    broken: gone ? `Its field ${gone.from} is gone.` : null,
    operation,
    data: operation.data,
    reads: operation.reads(table.fields),
    writes: operation.writes(),
  };
}

/** The table's rules, in the order in which they run. */
export async function readRules(tx: Transaction, table: Table): Promise<TableRule[]> {
  if (!tx.hasBookkeeping || table.id === null) return [];
  const stored = await tx.rows<StoredRule>(sql`
    select id, enabled, operation, field_ids as fields from tagwell.rules where table_id = ${table.id} order by position, id`);
  return stored.map((rule) => toTableRule(table, rule));
}

/** Every write goes through the change, so that undo takes it back. */
async function writeRules(change: Change, statement: Sql): Promise<void> {
  await change.rewriteNotes('rules', () => change.tx.run(statement));
}

/** Adds a rule after the others. */
export function addRule(change: Change, operation: CheckedOperation, enabled = true): Promise<void> {
  const { table } = change;
  const fields = [...new Set([...operation.reads(table.fields), ...operation.writes()])].map(
    (name): StoredField => ({ id: table.fields.find((field) => field.name === name)?.id ?? null, name }),
  );
  return writeRules(
    change,
    sql`
      insert into tagwell.rules (table_id, id, position, enabled, operation, field_ids)
      select ${table.id}::integer, coalesce(max(id), 0) + 1, coalesce(max(position), 0) + 1, ${enabled}::boolean,
        ${JSON.stringify(operation.data)}::text, ${JSON.stringify(fields)}::text
      from tagwell.rules where table_id = ${table.id}`,
  );
}

export function switchRule(change: Change, id: number, enabled: boolean): Promise<void> {
  return writeRules(
    change,
    sql`update tagwell.rules set enabled = ${enabled} where table_id = ${change.table.id} and id = ${id}`,
  );
}

export function removeRule(change: Change, id: number): Promise<void> {
  return writeRules(change, sql`delete from tagwell.rules where table_id = ${change.table.id} and id = ${id}`);
}

/** `ids` are those of all the table's rules. */
export function orderRules(change: Change, ids: readonly number[]): Promise<void> {
  return writeRules(
    change,
    sql`update tagwell.rules set position = array_position(${ids}::integer[], id) where table_id = ${change.table.id}`,
  );
}

/** The rules of the table `here`, as a query, and as a target of COPY in the database of the copy. */
export function rulesTransfer(here: Sql, { table }: Pick<Change, 'table'>): { rows: Sql; into: Sql } {
  const facts = sql`id, position, enabled, operation, field_ids`;
  return {
    rows: sql`select ${trusted(String(table.id))}, ${facts} from tagwell.rules where table_id = ${here}`,
    into: sql`tagwell.rules (table_id, ${facts})`,
  };
}
