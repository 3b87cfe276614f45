import { type Cell, type Field, type Table, type TableRef, titleField } from '../../shared/tables';
import { identifier, join, type Sql, sql, trusted } from '../postgres/sql';

/** The table's name, for definitions and inserts. */
export function tableSql(table: TableRef): Sql {
  return identifier(table.schema, table.name);
}

/** The table as Postgres's catalogue refers to it. */
export function regclassSql(table: TableRef): Sql {
  return sql`${tableSql(table).toQuery().text}::regclass`;
}

/** The table under the alias `t`, which the other fragments here refer to. */
export function aliasedSql(table: TableRef): Sql {
  return sql`${tableSql(table)} as t`;
}

export function columnSql(column: { name: string }): Sql {
  return identifier('t', column.name);
}

/** Selects a field so that it arrives as a `Cell`. */
export function cellSql(field: Field): Sql {
  return sql`${columnSql(field)}::${trusted(field.type === 'text[]' ? 'text[]' : 'text')}`;
}

/**
 * Casts text to a column's type. A cast cuts and rounds to the declared length or scale in silence, so a value that
 * comes from a user must pass `checkFits` first.
 */
export function castSql(text: Sql, column: { sqlType: string }): Sql {
  return sql`(${text})::${trusted(column.sqlType)}`;
}

/** A cell as a parameter of type `text`. */
export function cellTextSql(cell: Cell): Sql {
  return Array.isArray(cell) ? sql`${cell}::text[]::text` : sql`${cell}::text`;
}

/** The text that names a row: its key, as an array literal if that has several columns, or null if there is none. */
export function rowKeySql({ key }: Table): Sql {
  const parts = key.map((column) => sql`${columnSql(column)}::text`);
  return parts.length > 1 ? sql`array[${join(parts)}]::text` : (parts[0] ?? sql`null::text`);
}

/** True for the row that the text expression `rowKey` names. It can use the primary key's index. */
export function hasRowKeySql({ key }: Table, rowKey: Sql): Sql {
  const matches = key.map((column, index) => {
    const part = key.length > 1 ? sql`((${rowKey})::text[])[${trusted(String(index + 1))}]` : sql`(${rowKey})::text`;
    return sql`${columnSql(column)} = ${castSql(part, column)}`;
  });
  return matches.length > 0 ? sql`(${join(matches, ' and ')})` : sql`false`;
}

/** Whether an outer join found a row `t`. Citus cannot pass on a row's `ctid`, and a key is never null. */
export function isPresentSql({ key: [column] }: Table): Sql {
  return column ? sql`(${columnSql(column)} is distinct from null)` : sql`false`;
}

/**
 * Whether the row `t` is among the `rows` of a bookkeeping table, which end in a `where` clause and have a `rowKey`.
 * Postgres can look each row up. Citus's workers cannot, and are sent all the keys.
 */
export function isNotedSql(table: Table, rows: Sql, rowKey: Sql): Sql {
  return table.isDistributed
    ? sql`(${rowKeySql(table)} in (select ${rowKey} from ${rows} and ${rowKey} is not null))`
    : sql`exists (select from ${rows} and ${rowKey} = ${rowKeySql(table)})`;
}

/** The text of a list, from the JSON text of it. Lists travel as JSON, because lists of several lengths make no array. */
export function listTextSql(json: Sql): Sql {
  return sql`case when ${json} is not null then array(select json_array_elements_text(${json}::json))::text end`;
}

/** The present name of the table's field with this id, or null. */
export function fieldNameSql({ fields }: Table, id: Sql): Sql {
  return sql`(${JSON.stringify(Object.fromEntries(fields.map((field) => [field.id, field.name])))}::jsonb ->> ${id}::text)`;
}

/** The id of the table's field with this name, or null. */
export function fieldIdSql({ fields }: Table, name: Sql): Sql {
  return sql`(${JSON.stringify(Object.fromEntries(fields.map((field) => [field.name, field.id])))}::jsonb ->> ${name})::integer`;
}

/** The value by which a person knows the row `t`: its name or title, or else its first text, or else its key. */
export function rowTitleSql(table: Table, noun = 'Row'): Sql {
  const field = titleField(table);
  return sql`coalesce(${field ? sql`nullif(left(${columnSql(field)}::text, 120), '')` : sql`null`}, ${`${noun} `} || ${rowKeySql(table)})`;
}

export function isoTimeSql(time: Sql): Sql {
  return sql`to_char(${time}, 'YYYY-MM-DD"T"HH24:MI:SS"Z"')`;
}

/** True for the rows `t` whose keys `rows` selects as `row_key`. It can use the primary key's index. */
export function hasKeyInSql({ key }: Table, rows: Sql): Sql {
  const parts = key.map((column, index) =>
    castSql(key.length > 1 ? trusted(`(row_key::text[])[${index + 1}]`) : sql`row_key`, column),
  );
  return sql`(${join(key.map(columnSql))}) in (select ${join(parts)} from (${rows}) wanted)`;
}

export function hasKeyAmongSql(table: Table, keys: readonly string[]): Sql {
  return hasKeyInSql(table, sql`select unnest(${keys}::text[]) as row_key`);
}

/** Joins `source`, which selects a `row_key`, with the rows `t` that it names. */
export function rowsOfSourceSql(table: Table, source: Sql): Sql {
  return sql`(${source}) source join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`source.row_key`)}`;
}
