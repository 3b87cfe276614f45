import { Temporal } from 'temporal-polyfill';
import { TagwellError } from '../../../shared/errors';
import { queryError } from '../../../shared/query/parse';
import type { Term } from '../../../shared/query/tokens';
import { writeWord } from '../../../shared/query/write';
import type { Field, FieldType } from '../../../shared/tables';
import { parseCell } from '../../../shared/types';
import { readDecimal, toBigint } from '../../../shared/types/numbers';
import { quoted } from '../../../shared/wording';
import { type Sql, sql, trusted } from '../../postgres/sql';
import { castSql, columnSql } from '../../tables/fragments';
import type { SearchContext } from './context';
import { readingOrderSql } from './text-match';

/** A year, a month or a day. */
export const PERIOD: RegExp = /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/;

function operatorSql({ operator }: Term): Sql {
  return trusted(operator === ':' ? '=' : operator);
}

function parseValue(term: Term, field: Field, type: FieldType, zone: string): string {
  try {
    return String(parseCell(type, term.value.text, { zone }));
  } catch (error) {
    if (!(error instanceof TagwellError)) throw error;
    const meansNull = /^(unknown|missing|none)$/i.test(term.value.text);
    const remedy = meansNull ? `Write ${writeWord(field.name)}:null to find what is unknown.` : error.remedy;
    throw queryError(term.value, error.message, remedy);
  }
}

/** A number as it is shown. A binary float goes through its text, so that 0.1 equals 0.1. */
export function numberSql(field: Field): Sql {
  return /^(real|double)/.test(field.baseType) ? sql`${columnSql(field)}::text::numeric` : columnSql(field);
}

/** False for an infinity and for NaN, which no query can name. */
export function isFiniteSql(field: Field): Sql {
  return field.type === 'bigint' ? sql`true` : sql`abs(${numberSql(field)}) < 'Infinity'`;
}

function compareNumber(term: Term, field: Field): Sql {
  const value = parseValue(term, field, 'numeric', 'UTC');
  const decimal = readDecimal(value);
  const whole = field.type === 'bigint' && decimal ? toBigint(decimal) : undefined;
  const operand = whole === undefined ? sql`${value}::numeric` : sql`${String(whole)}::bigint`;
  return sql`${numberSql(field)} ${operatorSql(term)} ${operand}`;
}

/** `2023`, `2023-01` and `2023-01-31` stand for the whole of that year, month or day. */
function comparePeriod(term: Term, field: Field, zone: string, [, year, month, day]: RegExpExecArray): Sql {
  const value = { ...term.value, text: `${year}-${month ?? '01'}-${day ?? '01'}` };
  const first = Temporal.PlainDate.from(parseValue({ ...term, value }, field, 'date', zone));
  const next = first.add(day ? { days: 1 } : month ? { months: 1 } : { years: 1 });
  const [start, end] = [first, next].map((date) => {
    const { epochMilliseconds } = date.toZonedDateTime(field.type === 'timestamptz' ? zone : 'UTC');
    return sql`to_timestamp(${epochMilliseconds / 1000})::${trusted(field.type)}`;
  });
  const column = columnSql(field);
  if (term.operator === ':') return sql`${column} >= ${start} and ${column} < ${end}`;
  if (term.operator === '<') return sql`${column} < ${start}`;
  if (term.operator === '>=') return sql`${column} >= ${start}`;
  return term.operator === '<=' ? sql`${column} < ${end}` : sql`${column} >= ${end}`;
}

function compareParsed(term: Term, field: Field, zone: string): Sql {
  const value = parseValue(term, field, field.type, zone);
  return sql`${columnSql(field)} ${operatorSql(term)} ${value}::${trusted(field.type)}`;
}

/** Only Postgres knows what a type of someone else's accepts, and whether it has an order. */
async function compareOther({ tx }: SearchContext, term: Term, field: Field): Promise<Sql> {
  const operand = castSql(sql`${term.value.text}::text`, field);
  await tx
    .attempt(() => tx.run(sql`select ${operand} ${operatorSql(term)} ${operand}`))
    .catch(() => {
      const message = `${field.name} holds ${field.sqlType}, which cannot be compared with ${quoted(term.value.text)}.`;
      throw queryError(term, message, 'Write the value as the rows have it, or look for a part of it with ~.');
    });
  return sql`${columnSql(field)} ${operatorSql(term)} ${operand}`;
}

/** Compares a field with a term's value by the field's type: with `<` and its kin, and for equality unless it is text. */
export async function compareSql(context: SearchContext, term: Term, field: Field, zone: string): Promise<Sql> {
  const column = columnSql(field);
  switch (field.type) {
    case 'bigint':
    case 'numeric':
      return compareNumber(term, field);
    case 'date':
    case 'timestamp':
    case 'timestamptz': {
      const period = PERIOD.exec(term.value.text);
      return period ? comparePeriod(term, field, zone, period) : compareParsed(term, field, zone);
    }
    case 'boolean':
      return compareParsed(term, field, zone);
    case 'text': {
      const inOrder = await readingOrderSql(context.tx);
      return sql`${inOrder(sql`${column}::text`)} ${operatorSql(term)} ${inOrder(sql`${term.value.text}::text`)}`;
    }
    case 'jsonb':
      return sql`case when jsonb_typeof(${column}::jsonb) = 'number'
        then ${column}::jsonb::numeric ${operatorSql(term)} ${parseValue(term, field, 'numeric', zone)}::numeric end`;
    case 'other':
      return compareOther(context, term, field);
    case 'text[]':
      throw queryError(term, `${field.name} is a list, which has no order.`, `Write ${writeWord(field.name)}:tag.`);
  }
}
