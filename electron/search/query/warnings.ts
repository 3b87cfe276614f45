import { isTime } from '../../../shared/query/describe';
import { type Subject, subjectName } from '../../../shared/query/fields';
import { fold } from '../../../shared/query/fold';
import { nearest } from '../../../shared/query/nearest';
import { parseQuery, termsOf } from '../../../shared/query/parse';
import { rangeEnds, type Span, saysUnknown, type Term } from '../../../shared/query/tokens';
import { COMPARED_AS_TEXT, writeWord } from '../../../shared/query/write';
import type { Search } from '../../../shared/rows';
import type { QueryWarning } from '../../../shared/search';
import { type ColumnType, type Field, TYPE_LABELS } from '../../../shared/tables';
import { readDecimal } from '../../../shared/types/numbers';
import { parseMoment } from '../../../shared/types/times';
import { listed, quoted } from '../../../shared/wording';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { SearchContext } from '../conditions/context';
import { ITEM_DATE, ITEM_NUMBER, itemsAtSql, pathKeywordSql } from '../conditions/path-conditions';
import { namesFieldIn } from '../conditions/subjects';
import { mayHoldTheWordUnknown, subjectOfTerm, termCondition } from '../conditions/term-conditions';
import { PERIOD } from '../conditions/value-conditions';
import { readPaths, sampleCells } from './paths';

/** One term under examination. */
interface Doubt {
  context: SearchContext;
  term: Term;
  subject: Subject;
  /** The term as it was typed. */
  written: string;
  /** The whole query with a part of it replaced. */
  replaced(part: Span, text: string): string;
}

/** Each check may read the whole table, and nobody reads more warnings than this. */
const MOST_WARNINGS = 3;

/** `-1`, `1e3`, `$5`, `1,200`, `20%`, `26/03/1990` and `2024-03-26T09:30Z`, but not `item 2`. */
const FIGURE = /^(?=.*\d)[\d\s\p{Sc}%+−.,:/eETZ-]+$/u;
const DATE_LIKE = /^\d{4}[-/]\d\d?\b|^\d\d?[-/.]\d\d?[-/.]\d\d|^\d\d? \p{L}{3,}\.? \d{4}|^\p{L}{3,}\.? \d\d?, \d{4}/u;

function isFigure(text: string): boolean {
  return FIGURE.test(text) || DATE_LIKE.test(text);
}

async function anyRow({ tx, table }: SearchContext, test: Sql): Promise<boolean> {
  return (await tx.rows(sql`select from ${aliasedSql(table)} where ${test} limit 1`)).length > 0;
}

async function findsAnything({ context, term }: Doubt): Promise<boolean> {
  return anyRow(context, (await termCondition(context, term, 'UTC')).indexed);
}

/** The type that most of a text field's first values have. If none has, the value in the query decides. */
async function likelyType(context: SearchContext, field: Field, value: string): Promise<[ColumnType, fit: boolean]> {
  const cells = (await sampleCells(context, field)).map((cell) => cell.trim());
  const isMost = (some: readonly unknown[]): boolean => some.length * 2 > cells.length;
  if (isMost(cells.filter(readDecimal))) {
    const hasFractions = await anyRow(
      context,
      sql`${columnSql(field)}::text collate "C" ~ '[.][0-9]|[0-9][eE]|[0-9]{19}'`,
    );
    // Codes such as 004 would lose their zeros, which the user should see first.
    return [hasFractions ? 'numeric' : 'bigint', !cells.some((cell) => /^0\d/.test(cell))];
  }
  const kinds = cells.flatMap((cell) => parseMoment(cell)?.type ?? []);
  const widest = (['timestamptz', 'timestamp', 'date'] as const).find((type) => kinds.includes(type));
  if (widest && isMost(kinds)) return [widest, true];
  return [DATE_LIKE.test(value) || isMost(cells.filter((cell) => DATE_LIKE.test(cell))) ? 'date' : 'numeric', false];
}

async function aboutText({ context, subject: { field }, written }: Doubt, value: string): Promise<QueryWarning> {
  const [type, fit] = await likelyType(context, field, value);
  const kind = isTime({ type }) ? 'dates' : 'numbers';
  const message = `${field.name} holds text, so ${quoted(written)} compares its values as text, not as ${kind}.`;
  const { own, readOnlyReason, label } = context.table;
  if (!own || readOnlyReason) {
    return {
      message,
      remedy: `Tagwell cannot change the types of ${label}. Export it, and import that as a new table.`,
    };
  }
  return { message, remedy: `Change its type to ${TYPE_LABELS[type]}.`, retype: { field: field.name, type, fit } };
}

/** Points to the paths at which a JSON field does have numbers or dates. */
async function aboutJson({ context, term, subject, written, replaced }: Doubt, message: string): Promise<QueryWarning> {
  const name = subjectName(subject);
  const paths = (await readPaths(context, subject.field)).filter((path) => path.kind !== 'text' && path.name !== name);
  const [best] = [...paths.filter((path) => path.name.startsWith(name)), ...paths];
  if (!best || !term.field) return { message, remedy: 'To look for text in it, use ~.' };
  const example = writeWord(best.name) + written.slice(term.field.end - term.start);
  const others = paths.filter((path) => path !== best).map((path) => path.name);
  const remedy = `Name a path inside it, as in ${example}.${others.length > 0 ? ` It also has ${listed(others, 4)}.` : ''}`;
  return { message, remedy, query: replaced(term, example) };
}

async function checkComparison(doubt: Doubt): Promise<QueryWarning | null> {
  const { context, term, subject, written } = doubt;
  const { field, path } = subject;
  if (term.operator === ':' || term.operator === '~') return null;
  if (field.type === 'text') return isFigure(term.value.text) ? aboutText(doubt, term.value.text) : null;
  if (field.type !== 'jsonb') return null;
  const hasNumber = path
    ? sql`exists (select from ${itemsAtSql(field, path)} as items (item)
        where ${ITEM_NUMBER} is not null or (${PERIOD.test(term.value.text)} and ${ITEM_DATE} is not null))`
    : sql`jsonb_typeof(${columnSql(field)}::jsonb) = 'number'`;
  if (await anyRow(context, hasNumber)) return null;
  const holds = path ? 'holds no numbers' : 'is JSON that holds no plain numbers';
  return aboutJson(doubt, `${subjectName(subject)} ${holds}, so no row passes ${quoted(written)}.`);
}

/** `died:1950` means the whole year in a field of dates, and only that very text in a field of text. */
async function checkPeriod(doubt: Doubt): Promise<QueryWarning | null> {
  const { context, term, subject } = doubt;
  const { text, quoted: isQuoted, isPrefix } = term.value;
  if (subject.field.type !== 'text' || term.operator !== ':' || isQuoted || isPrefix || !PERIOD.test(text)) return null;
  const [type, fit] = await likelyType(context, subject.field, text);
  return isTime({ type }) && fit && !(await findsAnything(doubt)) ? aboutText(doubt, text) : null;
}

async function checkRange(doubt: Doubt): Promise<QueryWarning | null> {
  const { term, subject, written, replaced } = doubt;
  const { field, path } = subject;
  const ends = term.value.quoted ? undefined : rangeEnds(term);
  if (!ends?.every((end) => end === '' || isFigure(end))) return null;
  const [from, to] = ends;
  if (!path && (field.type === 'text' || field.type === 'jsonb')) {
    if (await findsAnything(doubt)) return null;
    if (field.type === 'text') return aboutText(doubt, from || to);
    return aboutJson(doubt, `${field.name} is JSON, so ${quoted(written)} looks for that very text.`);
  }
  const runsBackwards =
    PERIOD.test(from) && PERIOD.test(to) ? from.slice(0, to.length) > to : Number(from) > Number(to);
  if (ends.includes('') || !runsBackwards || (!path && COMPARED_AS_TEXT.includes(field.type))) return null;
  const message = `No value lies in ${term.value.text}, which ends before it starts.`;
  return { message, remedy: `Write ${to}..${from}.`, query: replaced(term.value, `${to}..${from}`) };
}

async function checkUnknown(doubt: Doubt): Promise<QueryWarning | null> {
  const { context, term, subject, replaced } = doubt;
  if (!saysUnknown(term) || !(await mayHoldTheWordUnknown(context, subject.field, term.value.text))) return null;
  if (await findsAnything(doubt)) return null;
  const name = subjectName(subject);
  return {
    message: `In ${name}, ${quoted(term.value.text)} is looked for as text, and no row has that text.`,
    remedy: `Write ${writeWord(name)}:null to find what is unknown.`,
    query: replaced(term.value, 'null'),
  };
}

async function checkPath({ context, term, subject, replaced }: Doubt): Promise<QueryWarning | null> {
  const { field, path } = subject;
  if (!path?.length || !term.field || (await anyRow(context, pathKeywordSql(field, path, 'known')))) return null;
  const name = subjectName(subject);
  const names = new Map((await readPaths(context, field)).map((each) => [fold(each.name), each.name]));
  const sameEnding = [...names.keys()].find((other) => other.endsWith(`.${fold(path.at(-1) ?? '')}`));
  const near = names.get(sameEnding ?? nearest(fold(name), names.keys(), 1)[0] ?? '');
  const message = `No row has a value at ${quoted(name)}.`;
  if (near)
    return { message, remedy: `Did you mean ${writeWord(near)}?`, query: replaced(term.field, writeWord(near)) };
  const remedy = names.size > 0 ? `There is ${listed([...names.values()])}.` : `${field.name} holds no values.`;
  return { message, remedy };
}

/** Where a valid query probably does not mean what it says. It still finds what it says. */
export async function queryWarnings(context: SearchContext, { query }: Search): Promise<QueryWarning[]> {
  const replaced = ({ start, end }: Span, text: string): string => query.slice(0, start) + text + query.slice(end);
  const bySubject = new Map<string, QueryWarning>();
  for (const { term } of termsOf(parseQuery(query, namesFieldIn(context.table)))) {
    const subject = subjectOfTerm(context, term);
    if (!subject || bySubject.size >= MOST_WARNINGS) continue;
    const doubt = { context, term, subject, replaced, written: query.slice(term.start, term.end) };
    for (const check of [checkPath, checkComparison, checkPeriod, checkRange, checkUnknown]) {
      const warning = bySubject.has(subjectName(subject)) ? null : await check(doubt);
      if (warning) bySubject.set(subjectName(subject), warning);
    }
  }
  return [...bySubject.values()];
}
