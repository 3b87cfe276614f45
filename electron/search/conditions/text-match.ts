import { fold, foldTag, foldWords, inUsualWidth, isAscii, OTHER_WIDTHS, SPACES } from '../../../shared/query/fold';
import type { Term } from '../../../shared/query/tokens';
import type { Transaction } from '../../postgres/database';
import { serverTraits } from '../../postgres/server-traits';
import { type Sql, sql, trusted } from '../../postgres/sql';
import type { SearchContext } from './context';

export interface Pattern {
  how: 'equals' | 'starts' | 'contains';
  folded: string;
  /** The values are compared by `foldTag`, and not by `fold`. */
  isTag: boolean;
}

export function textPattern({ operator, value }: Term): Pattern {
  const how = operator === '~' ? 'contains' : value.isPrefix ? 'starts' : 'equals';
  return { how, folded: fold(value.text), isTag: false };
}

/** A part of a tag that is given with stray spaces, as in `tags~"  "`, asks for those very spaces. */
export function tagPattern(term: Term): Pattern {
  const pattern = textPattern(term);
  const { text } = term.value;
  const hasStraySpaces = foldTag(text) !== foldWords(text) || /\s\s/.test(text);
  return pattern.how !== 'equals' && hasStraySpaces ? pattern : { ...pattern, folded: foldTag(text), isTag: true };
}

export function matchesFolded({ how, folded }: Pattern, text: string): boolean {
  if (how === 'equals') return text === folded;
  return how === 'starts' ? text.startsWith(folded) : text.includes(folded);
}

export function matchesPattern(pattern: Pattern, text: string): boolean {
  return matchesFolded(pattern, pattern.isTag ? foldTag(text) : fold(text));
}

function charactersBetween(first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, offset) => String.fromCodePoint(first + offset));
}

const LAST_CASED_LETTER = 0x1e943;
const OF_OTHER_WIDTH = charactersBetween(0xff01, 0xffee).join('');
let foldings: [letter: string, folded: string][] | undefined;

/** The letters beyond ASCII that fold to something with a character of `folded` in it. No other can make a match. */
function lettersThatMatter(folded: string): [string, string][] {
  foldings ??= charactersBetween(0x80, LAST_CASED_LETTER)
    .filter((letter) => /\p{Changes_When_Casemapped}/u.test(letter) && fold(letter) !== letter)
    .map((letter) => [letter, fold(letter)]);
  const wanted = new Set(folded);
  return foldings.filter(([, result]) => [...result].some((character) => wanted.has(character)));
}

function compareSql({ how, folded }: Pattern, text: Sql): Sql {
  if (how === 'equals') return sql`${text} = ${folded}`;
  return how === 'starts' ? sql`starts_with(${text}, ${folded})` : sql`strpos(${text}, ${folded}) > 0`;
}

/** Does what `fold` does, as far as the pattern can tell, without the server's own idea of case. */
function foldSql(text: Sql, pattern: Pattern): Sql {
  const letters = lettersThatMatter(pattern.folded);
  const simple = letters.filter(([, result]) => [...result].length === 1);
  const translated = sql`translate(lower(normalize(${text}) collate "C"),
    ${simple.map(([letter]) => letter).join('')}, ${simple.map(([, result]) => result).join('')})`;
  return letters
    .filter((pair) => !simple.includes(pair))
    .reduce((inner, [letter, result]) => sql`replace(${inner}, ${letter}, ${result})`, translated);
}

function tidySpacesSql(text: Sql, spaces: string): Sql {
  return sql`btrim(regexp_replace(${text}, ${`[${spaces}]+`}, ' ', 'g'))`;
}

function asciiMatchSql(pattern: Pattern, value: Sql): Sql {
  if (!isAscii(pattern.folded)) return sql`false`;
  const lower = sql`lower(${value} collate "C")`;
  const words = pattern.folded.split(' ');
  if (!pattern.isTag || (pattern.how === 'contains' && words.length === 1)) return compareSql(pattern, lower);
  // Tidying the spaces is slow, so it is left for the few values that have the words but do not match as they are.
  const hasWords = `%${words.map((word) => word.replace(/[%_\\]/g, '\\$&')).join('%')}%`;
  return sql`(${lower} like ${hasWords}
    and (${compareSql(pattern, lower)} or ${compareSql(pattern, tidySpacesSql(lower, '\\s'))}))`;
}

function unicodeMatchSql(pattern: Pattern, value: Sql): Sql {
  if (!pattern.isTag) return compareSql(pattern, foldSql(value, pattern));
  const usual = sql`case when ${value} collate "C" ~ ${`[${OTHER_WIDTHS}]`}
    then translate(${value}, ${OF_OTHER_WIDTH}, ${inUsualWidth(OF_OTHER_WIDTH)}) else ${value} end`;
  return compareSql(pattern, tidySpacesSql(foldSql(usual, pattern), SPACES));
}

async function isAsciiSql(tx: Transaction, value: Sql): Promise<Sql> {
  const { isUtf8 } = await serverTraits(tx);
  return isUtf8 ? sql`octet_length(${value}) = length(${value})` : sql`${value} collate "C" !~ '[^\\x01-\\x7f]'`;
}

async function textsBeyondAscii(context: SearchContext, value: Sql, source?: Sql): Promise<string[]> {
  const { tx } = context;
  const rows = await tx.rows<{ text: string }>(sql`
    select distinct ${value} collate "C" as text from ${context.source.from}${source ? sql`, ${source}` : sql``}
    where not (${await isAsciiSql(tx, value)})`);
  return rows.map(({ text }) => text);
}

/**
 * Whether a value matches, ignoring case and composition in the same way on every server. `value` is a text of the
 * row `t`, or of `source` if that is given: something to select from beside `t`.
 */
export async function textMatchSql(context: SearchContext, pattern: Pattern, value: Sql, source?: Sql): Promise<Sql> {
  const byKind = async (beyondAscii: Sql): Promise<Sql> =>
    sql`case when ${await isAsciiSql(context.tx, value)} then ${asciiMatchSql(pattern, value)} else ${beyondAscii} end`;
  if ((await serverTraits(context.tx)).isUtf8) return byKind(unicodeMatchSql(pattern, value));
  // Another encoding may not even hold the pattern, so the values beyond ASCII are fetched and compared here.
  const found = (await textsBeyondAscii(context, value, source)).filter((text) => matchesPattern(pattern, text));
  return byKind(sql`${value} = any(${found}::text[])`);
}

/** Whether any `item` of `items`, a function or a subquery that gives texts, matches. */
export async function anyMatchSql(context: SearchContext, pattern: Pattern, items: Sql): Promise<Sql> {
  const source = sql`${items} as items (item)`;
  return sql`exists (select from ${source} where ${await textMatchSql(context, pattern, sql`items.item`, source)})`;
}

/**
 * A text that two values have in common exactly if a search takes them for the same. Folding every letter in SQL would
 * be slow, so the spellings beyond ASCII are folded here, and Postgres is told which of them belong together.
 */
export async function sameTextSql(context: SearchContext, value: Sql, source?: Sql): Promise<Sql> {
  const firstSpellings = new Map<string, string>();
  const variants: [spelling: string, key: string][] = [];
  for (const text of await textsBeyondAscii(context, value, source)) {
    const folded = fold(text);
    const key = isAscii(folded) ? folded : firstSpellings.get(folded);
    if (key === undefined) firstSpellings.set(folded, text);
    else variants.push([text, key]);
  }
  return sql`lower(${respelledSql(value, variants)} collate "C")`;
}

/** The text that `variants` pairs with a value, or else the value itself. */
export function respelledSql(value: Sql, variants: readonly (readonly [string, string])[]): Sql {
  if (variants.length === 0) return value;
  return sql`coalesce(${JSON.stringify(Object.fromEntries(variants))}::jsonb ->> ${value}, ${value})`;
}

/** Gives what makes a text compare as people expect: `a`, `Á`, `b`, and not by code point. */
export async function readingOrderSql(tx: Transaction): Promise<(text: Sql) => Sql> {
  const { collation } = await serverTraits(tx);
  return (text) => (collation ? sql`(${text} collate ${trusted(collation)})` : sql`lower(${text})`);
}
