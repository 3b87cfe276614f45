import { TagwellError } from '../../shared/errors';
import type { Field, Table } from '../../shared/tables';
import { listed } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { identifier, join, type Sql, sql } from '../postgres/sql';
import { rowLockSql } from '../tables/distributed';
import { aliasedSql, regclassSql } from '../tables/fragments';

export function assertWritable(table: Table): void {
  if (table.readOnlyReason === null) return;
  throw new TagwellError('read-only', table.readOnlyReason, 'It can still be searched and exported.');
}

export function assertEditable(table: Table, field: Field): void {
  assertWritable(table);
  if (!field.isKey && !field.generated) return;
  const why = field.isKey ? 'is part of the primary key' : 'is filled in by the database';
  throw new TagwellError('refused', `${field.name} ${why}, so it cannot be edited.`, 'Choose another field.');
}

export function assertOwn(table: Table): void {
  assertWritable(table);
  if (table.own) return;
  throw new TagwellError(
    'refused',
    `Tagwell did not create ${table.label}, so it changes only its rows, never its name or its fields.`,
    'Ask its owner, or export it and import the file as a table of your own.',
  );
}

/** Refuses while a view or another table's foreign key rests on the table, or on one of its columns. */
export async function assertNoDependents(tx: Transaction, table: Table, column?: string): Promise<void> {
  const dependents = await tx.rows<{ name: string }>(sql`
    select distinct coalesce('the view ' || v.ev_class::regclass, 'the table ' || k.conrelid::regclass) as name
    from pg_depend d
      left join pg_rewrite v on d.classid = 'pg_rewrite'::regclass and v.oid = d.objid
      left join pg_constraint k on d.classid = 'pg_constraint'::regclass and k.oid = d.objid and k.contype = 'f'
      left join pg_attribute a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid
    where d.refclassid = 'pg_class'::regclass and d.refobjid = ${regclassSql(table)}
      and coalesce(v.ev_class, k.conrelid) <> d.refobjid and ${column === undefined ? sql`true` : sql`a.attname = ${column}`}
    order by 1`);
  if (dependents.length === 0) return;
  throw new TagwellError(
    'refused',
    `${column ?? table.label} is used by ${listed(dependents.map(({ name }) => name))}.`,
    'Nothing was changed. Whoever made that has to remove it first.',
  );
}

/** Refuses while another program's default, rule or index rests on the column, since no undo would bring that back. */
export async function assertNoAttachments(tx: Transaction, table: Table, field: Field): Promise<void> {
  const attached = await tx.rows(sql`
    select from pg_depend d join pg_attribute a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid
    where d.refclassid = 'pg_class'::regclass and d.refobjid = ${regclassSql(table)} and a.attname = ${field.name}
      and not exists (select from pg_class x where x.tableoid = d.classid and x.oid = d.objid and x.relname ^@ 'tagwell_')`);
  if (attached.length === 0 && field.nullable) return;
  throw new TagwellError(
    'refused',
    `Another program has put a rule, a default or an index on ${field.name}, which would be lost with it.`,
    'Nothing was changed. Hide the field, or have whoever added that remove it first.',
  );
}

interface Reference {
  schema: string;
  name: string;
  isSelf: boolean;
  readable: boolean;
  pairs: [from: string, to: string][];
}

/** The foreign keys that pass a delete, or a change of `column`, on to rows that history does not record. */
function spreadingReferences(tx: Transaction, table: Table, column: string | undefined): Promise<Reference[]> {
  const spreads =
    column === undefined
      ? sql`k.confdeltype in ('c', 'n', 'd')`
      : sql`k.confupdtype in ('n', 'd') and exists (
          select from pg_attribute where attrelid = k.confrelid and attnum = any (k.confkey) and attname = ${column})`;
  return tx.rows<Reference>(sql`
    select n.nspname as schema, c.relname as name, k.conrelid = k.confrelid as "isSelf",
      has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select')
        and not row_security_active(c.oid) as readable,
      (select json_agg(array[a.attname, b.attname]) from unnest(k.conkey, k.confkey) as pair (a, b)
        join pg_attribute a on a.attrelid = k.conrelid and a.attnum = pair.a
        join pg_attribute b on b.attrelid = k.confrelid and b.attnum = pair.b) as pairs
    from pg_constraint k join pg_class c on c.oid = k.conrelid join pg_namespace n on n.oid = c.relnamespace
    where k.contype = 'f' and k.confrelid = ${regclassSql(table)} and ${spreads}`);
}

/**
 * Refuses to delete the rows that `condition` finds, or to change their `column`, if a foreign key would then delete
 * or blank other rows, which no undo could bring back.
 */
export async function assertNoCascade(tx: Transaction, table: Table, condition: Sql, column?: string): Promise<void> {
  const references = await spreadingReferences(tx, table, column);
  if (references.length === 0) return;
  // The lock keeps new references out between this check and the write.
  const lock = await rowLockSql(tx, table, sql`for update of t`);
  await tx.run(sql`select count(*) from (select from ${aliasedSql(table)} where ${condition} ${lock}) locked`);
  for (const reference of references) {
    if (reference.readable && !(await isReferred(tx, table, condition, reference, column === undefined))) continue;
    throw new TagwellError(
      'refused',
      `Rows of ${reference.name} ${reference.readable ? 'refer' : 'may refer'} to these rows. ` +
        'The database would change or delete them too, and Tagwell could not undo that.',
      `Nothing was changed. Delete or correct those rows of ${reference.name} first.`,
    );
  }
}

async function isReferred(
  tx: Transaction,
  table: Table,
  condition: Sql,
  reference: Reference,
  deleting: boolean,
): Promise<boolean> {
  const targets = join(reference.pairs.map(([, to]) => identifier('t', to)));
  const sources = join(reference.pairs.map(([from]) => identifier('t', from)));
  const staying = deleting && reference.isSelf ? sql`(${condition}) is not true` : sql`true`;
  const { found } = await tx.one<{ found: boolean }>(sql`
    select exists (select from ${aliasedSql(reference)}
      where ${staying} and (${sources}) in (select ${targets} from ${aliasedSql(table)} where ${condition})) as found`);
  return found;
}
