import { TagwellError } from '../../shared/errors';
import { type Field, type FieldType, ROW_COLUMN, type Table, type TableRef } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { labelSql, registrySql, USER_RELATION_KINDS } from '../postgres/relations';
import { sql } from '../postgres/sql';
import { paragraphFields } from './paragraphs';
import { startsQuickly } from './sampling';

const KIN: Record<string, FieldType> = {
  bool: 'boolean',
  int2: 'bigint',
  int4: 'bigint',
  int8: 'bigint',
  numeric: 'numeric',
  float4: 'numeric',
  float8: 'numeric',
  date: 'date',
  timestamptz: 'timestamptz',
  timestamp: 'timestamp',
  text: 'text',
  varchar: 'text',
  bpchar: 'text',
  citext: 'text',
  _text: 'text[]',
  _varchar: 'text[]',
  _citext: 'text[]',
  json: 'jsonb',
  jsonb: 'jsonb',
};

interface Relation extends Pick<Table, 'id' | 'own' | 'kind' | 'label'> {
  oid: number;
  mayUpdate: boolean;
}

interface Column extends Pick<Field, 'name' | 'sqlType' | 'baseType' | 'nullable' | 'defaultSql' | 'generated'> {
  typeName: string;
  keyPosition: number | null;
  sources: string | null;
  isTagField: boolean | null;
}

/** Reads a table's present shape from Postgres's catalogue, so what another program altered is seen. */
export async function describeTable(tx: Transaction, ref: TableRef): Promise<Table> {
  const [relation] = await tx.rows<Relation>(sql`
    select c.oid::bigint, r.id, coalesce(r.own, false) as own, ${labelSql} as label,
      case when c.relkind in ('v', 'm') then 'view' else 'table' end as kind,
      has_any_column_privilege(c.oid, 'update') or has_any_column_privilege(c.oid, 'insert') as "mayUpdate"
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
      left join ${registrySql(tx)} r on r.relation = c.oid
    where n.nspname = ${ref.schema} and c.relname = ${ref.name} and c.relkind in ${USER_RELATION_KINDS}`);
  if (!relation) {
    throw new TagwellError(
      'not-found',
      `There is no table ${quoted(ref.name)}.`,
      'It may have been renamed or deleted. Choose another from the list of tables.',
    );
  }
  const columns = await readColumns(tx, relation);
  const key = columns
    .filter((column) => column.keyPosition !== null)
    .sort((a, b) => Number(a.keyPosition) - Number(b.keyPosition))
    .map(({ name, sqlType }) => ({ name, sqlType }));
  const { id, kind, label } = relation;
  const own = relation.own && key.length === 1 && key[0]?.name === ROW_COLUMN;
  if (!own) await ruleOutParagraphs(tx, ref, kind, columns);
  const fields = columns.filter((column) => !(own && column.name === ROW_COLUMN)).map(toField);
  const readOnlyReason = whyReadOnly(tx, relation, key.length > 0);
  return { schema: ref.schema, name: ref.name, label, kind, own, id, fields, key, readOnlyReason };
}

function readColumns(tx: Transaction, { oid, id }: Relation): Promise<Column[]> {
  const notes = tx.hasBookkeeping
    ? sql`(select * from tagwell.fields where table_id = ${id})`
    : sql`(select null::text as name, null::text as sources, null::boolean as is_tag_field)`;
  return tx.rows<Column>(sql`
    select a.attname as name, base.typname as "typeName", format_type(a.atttypid, a.atttypmod) as "sqlType",
      format_type(base.oid, case when y.typtype = 'd' then y.typtypmod else a.atttypmod end) as "baseType",
      not (a.attnotnull or y.typnotnull) as nullable,
      case when a.attidentity <> ''
        then format('nextval(%L)', pg_get_serial_sequence(a.attrelid::regclass::text, a.attname))
        else coalesce(pg_get_expr(d.adbin, d.adrelid), pg_get_expr(y.typdefaultbin, 0)) end as "defaultSql",
      a.attgenerated <> '' or a.attidentity = 'a' as generated,
      array_position(k.conkey, a.attnum) as "keyPosition", f.sources, f.is_tag_field as "isTagField"
    from pg_attribute a
      join pg_type y on y.oid = a.atttypid
      join pg_type base on base.oid = case when y.typtype = 'd' then y.typbasetype else y.oid end
      left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
      left join pg_constraint k on k.conrelid = a.attrelid and k.contype = 'p'
      left join ${notes} f on f.name = a.attname
    where a.attrelid = ${oid} and a.attnum > 0 and not a.attisdropped
      and has_column_privilege(a.attrelid, a.attnum, 'select')
    order by a.attnum`);
}

/** An import decides which lists of an own table are tags. In anyone else's, the first rows do, if they come quickly. */
async function ruleOutParagraphs(
  tx: Transaction,
  ref: TableRef,
  kind: Table['kind'],
  columns: readonly Column[],
): Promise<void> {
  const undecided = columns.filter(({ typeName, isTagField }) => KIN[typeName] === 'text[]' && isTagField === null);
  if (undecided.length === 0 || (kind === 'view' && !(await startsQuickly(tx, ref)))) return;
  const paragraphs = await paragraphFields(
    tx,
    ref,
    undecided.map(({ name }) => name),
  );
  for (const column of undecided) column.isTagField = !paragraphs.includes(column.name);
}

function toField({ typeName, keyPosition, sources, isTagField, ...column }: Column): Field {
  const type = KIN[typeName] ?? 'other';
  return {
    ...column,
    type,
    isKey: keyPosition !== null,
    isTagField: type === 'text[]' && (isTagField ?? true),
    sources: sources === null ? [[column.name]] : JSON.parse(sources),
  };
}

function whyReadOnly(tx: Transaction, relation: Relation, hasKey: boolean): string | null {
  if (tx.database.readOnly) return 'This connection is read-only.';
  if (relation.kind === 'view') return 'This is a view, which shows the rows of other tables.';
  if (!hasKey) return 'This table has no primary key, so its rows cannot be told apart.';
  return relation.mayUpdate ? null : 'Your database role may read this table but not change it.';
}
