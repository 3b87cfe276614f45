import { TagwellError } from '../../shared/errors';
import { type Field, type FieldType, ROW_COLUMN, type Table, type TableRef } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import { StaleSnapshot, type Transaction } from '../postgres/database';
import { sqlState } from '../postgres/explain';
import { snapshotKeeper } from '../postgres/kept';
import { labelSql, USER_RELATION_KINDS } from '../postgres/relations';
import { sql } from '../postgres/sql';
import { hasCitusSql, prepareForCitus } from './distributed';
import { identifyColumns, isAsNoted, type SeenColumn } from './field-identity';
import { type StoredNotes, sourcesOf, storedNotesSql } from './field-notes';
import { tableSql } from './fragments';
import { hasMovedOnSql, holdShape, lockedRelationsSql, takeTurns } from './locks';
import { paragraphFields } from './paragraphs';
import { registrySql } from './registry';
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
  mayRead: boolean;
  mayUpdate: boolean;
  isAtHome: boolean;
  /** The name that it had when Tagwell last wrote to it. */
  seenName: string | null;
  /** Its rows lie in other tables: it is a view, or has partitions or heirs. */
  hasParts: boolean;
  hasCitus: boolean;
}

interface Column extends SeenColumn, Pick<Field, 'baseType' | 'nullable' | 'defaultSql' | 'generated'> {
  typeName: string;
  keyPosition: number | null;
  mayRead: boolean;
}

interface Catalogue {
  columns: Column[];
  notes: StoredNotes[];
}

/** A table, and whether its entry and the notes on its fields say just what the catalogue does. */
interface Inspection {
  table: Table;
  isNoted: boolean;
}

const keptRelations = snapshotKeeper<Relation>();
const keptInspections = snapshotKeeper<Inspection>();

/**
 * Locks a table, and reads its shape from Postgres's catalogue, so what another program altered is seen and stays so.
 * A writer first waits for its turn. A reader whose snapshot is older than the lock allows starts again.
 */
export async function describeTable(tx: Transaction, ref: TableRef): Promise<Table> {
  return (await inspectTable(tx, ref)).table;
}

/** Like `describeTable`, and also tells whether the bookkeeping has anything to catch up with. */
export async function inspectTable(tx: Transaction, ref: TableRef): Promise<Inspection> {
  if (tx.writes) await takeTurns(tx, [ref]);
  const relation = await keptRelations(tx, ref, () => readRelation(tx, ref));
  if (relation.kind === 'table' && relation.mayRead) await holdShape(tx, [ref]);
  // A view that fails when it is read can still be described.
  else await tx.attempt(() => holdShape(tx, [ref])).catch(unlessLocked);
  const isDistributed = relation.hasCitus && (await prepareForCitus(tx, relation));
  if (await isCurrent(tx, ref, relation))
    return keptInspections(tx, ref, () => inspect(tx, ref, relation, isDistributed));
  if (tx.writes) return inspectTable(tx, ref);
  throw new StaleSnapshot();
}

async function inspect(
  tx: Transaction,
  ref: TableRef,
  relation: Relation,
  isDistributed: boolean,
): Promise<Inspection> {
  const { columns, notes } = await readCatalogue(tx, relation);
  const key = columns
    .filter((column) => column.mayRead && column.keyPosition !== null)
    .sort((a, b) => Number(a.keyPosition) - Number(b.keyPosition))
    .map(({ name, sqlType }) => ({ name, sqlType }));
  const { id, kind, label } = relation;
  const own = relation.own && key.length === 1 && key[0]?.name === ROW_COLUMN;
  const ofFields = columns.filter(({ name }) => !(relation.own && name === ROW_COLUMN));
  const noted = identifyColumns(notes, ofFields, relation.isAtHome);
  const shown = columns.filter((column) => column.mayRead && !(own && column.name === ROW_COLUMN));
  const undecided = own
    ? []
    : shown.filter((column) => isList(column) && (noted.get(column)?.isTagField ?? null) === null);
  const paragraphs = await findParagraphs(tx, ref, kind, undecided);
  const fields = shown.map((column) => toField(column, noted.get(column), paragraphs));
  // A field that an undo brings back gets the last column, and still keeps its place.
  if (own) fields.sort((a, b) => (a.id ?? Number.MAX_VALUE) - (b.id ?? Number.MAX_VALUE));
  const readOnlyReason = whyReadOnly(tx, relation, key.length > 0);
  const table = { schema: ref.schema, name: ref.name, label, kind, own, id, fields, key, readOnlyReason };
  const isNoted =
    relation.isAtHome &&
    relation.seenName === ref.name &&
    noted.size === notes.length &&
    ofFields.every((column) => isAsNoted(column, noted.get(column)));
  return { table: isDistributed ? { ...table, isDistributed } : table, isNoted };
}

function unlessLocked(error: unknown): void {
  if (sqlState(error) === '55P03') throw error;
}

async function readRelation(tx: Transaction, ref: TableRef): Promise<Relation> {
  const [relation] = await tx.routine<Relation>(sql`
    select c.oid::bigint, r.id, coalesce(r.own, false) as own, ${labelSql} as label,
      case when c.relkind in ('v', 'm') then 'view' else 'table' end as kind,
      r.is_at_home is true as "isAtHome", r.seen_name as "seenName", c.relkind = 'v' or c.relhassubclass as "hasParts",
      ${hasCitusSql} as "hasCitus",
      c.relkind <> 'f' and has_schema_privilege(n.oid, 'usage') and has_any_column_privilege(c.oid, 'select') as "mayRead",
      has_any_column_privilege(c.oid, 'update') or has_any_column_privilege(c.oid, 'insert') as "mayUpdate"
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
      left join ${registrySql(tx)} r on r.relation = c.oid
    where n.nspname = ${ref.schema} and c.relname = ${ref.name} and c.relkind in ${USER_RELATION_KINDS}`);
  if (relation) return relation;
  throw new TagwellError(
    'not-found',
    `There is no table ${quoted(ref.name)}.`,
    'It may have been renamed or deleted. Choose another from the list of tables.',
  );
}

/** Whether the name still leads to this relation, and the transaction sees it as it is. */
async function isCurrent(tx: Transaction, ref: TableRef, { oid, hasParts }: Relation): Promise<boolean> {
  const hasMovedOn = tx.writes ? sql`false` : hasMovedOnSql(hasParts ? lockedRelationsSql : sql`select ${oid}::oid`);
  const current = await tx.routine(sql`
    select where case when to_regclass(${tableSql(ref).toQuery().text})::oid = ${oid} then not ${hasMovedOn} end`);
  return current.length > 0;
}

async function readCatalogue(tx: Transaction, { oid, id }: Relation): Promise<Catalogue> {
  const columns = sql`
    select a.attname as name, a.attnum as number, base.typname as "typeName", format_type(a.atttypid, a.atttypmod) as "sqlType",
      format_type(base.oid, case when y.typtype = 'd' then y.typtypmod else a.atttypmod end) as "baseType",
      not (a.attnotnull or y.typnotnull) as nullable,
      case when a.attidentity <> ''
        then format('nextval(%L)', pg_get_serial_sequence(a.attrelid::regclass::text, a.attname))
        else coalesce(pg_get_expr(d.adbin, d.adrelid), pg_get_expr(y.typdefaultbin, 0)) end as "defaultSql",
      a.attgenerated <> '' or a.attidentity = 'a' as generated, array_position(k.conkey, a.attnum) as "keyPosition",
      has_column_privilege(a.attrelid, a.attnum, 'select') as "mayRead"
    from pg_attribute a
      join pg_type y on y.oid = a.atttypid
      join pg_type base on base.oid = case when y.typtype = 'd' then y.typbasetype else y.oid end
      left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
      left join pg_constraint k on k.conrelid = a.attrelid and k.contype = 'p'
    where a.attrelid = ${oid} and a.attnum > 0 and not a.attisdropped`;
  const [catalogue] = await tx.routine<Catalogue>(sql`
    select ${storedNotesSql(tx, id)} as notes, (select coalesce(json_agg(a order by number), '[]') from (${columns}) a) as columns`);
  return catalogue as Catalogue;
}

function isList({ typeName }: Column): boolean {
  return KIN[typeName] === 'text[]';
}

/** An import decides which lists of an own table are tags. In anyone else's, the first rows do, if they come quickly. */
async function findParagraphs(
  tx: Transaction,
  ref: TableRef,
  kind: Table['kind'],
  lists: readonly Column[],
): Promise<string[]> {
  if (lists.length === 0 || (kind === 'view' && !(await startsQuickly(tx, ref)))) return [];
  return paragraphFields(
    tx,
    ref,
    lists.map(({ name }) => name),
  );
}

function toField(column: Column, notes: StoredNotes | undefined, paragraphs: readonly string[]): Field {
  const { name, sqlType, baseType, nullable, defaultSql, generated } = column;
  return {
    ...{ id: notes?.id ?? null, name, sqlType, baseType, nullable, defaultSql, generated },
    type: KIN[column.typeName] ?? 'other',
    isKey: column.keyPosition !== null,
    isTagField: isList(column) && (notes?.isTagField ?? !paragraphs.includes(name)),
    sources: sourcesOf(notes, name) ?? [[name]],
    ...(notes?.isAdded && { isAdded: true }),
  };
}

function whyReadOnly(tx: Transaction, relation: Relation, hasKey: boolean): string | null {
  if (tx.database.readOnly) return 'This connection is read-only.';
  if (relation.kind === 'view') return 'This is a view, which shows the rows of other tables.';
  if (!hasKey) return 'This table has no primary key, so its rows cannot be told apart.';
  return relation.mayUpdate ? null : 'Your database role may read this table but not change it.';
}
