import { fold, isAscii } from '../../../shared/query/fold';
import { serverTraits } from '../../postgres/server-traits';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql } from '../../tables/fragments';
import type { SearchContext } from './context';

export interface Pattern {
  how: 'equals' | 'starts' | 'contains';
  folded: string;
}

export function matchesPattern({ how, folded }: Pattern, text: string): boolean {
  if (how === 'equals') return fold(text) === folded;
  return how === 'starts' ? fold(text).startsWith(folded) : fold(text).includes(folded);
}

const LAST_CASED_LETTER = 0x1e943;
let foldings: [letter: string, folded: string][] | undefined;

/** The letters beyond ASCII that fold to something with a character of `folded` in it. No other can make a match. */
function lettersThatMatter(folded: string): [string, string][] {
  if (!foldings) {
    foldings = [];
    for (let code = 0x80; code <= LAST_CASED_LETTER; code++) {
      const letter = String.fromCodePoint(code);
      if (/\p{Changes_When_Casemapped}/u.test(letter) && fold(letter) !== letter) foldings.push([letter, fold(letter)]);
    }
  }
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

/**
 * Whether a value matches, ignoring case and composition in the same way on every server. `value` is a text of the
 * row `t`, or of `source` if that is given: something to select from beside `t`.
 */
export async function textMatchSql(context: SearchContext, pattern: Pattern, value: Sql, source?: Sql): Promise<Sql> {
  const plain = isAscii(pattern.folded) ? compareSql(pattern, sql`lower(${value} collate "C")`) : sql`false`;
  if ((await serverTraits(context.tx)).isUtf8) {
    return sql`case when octet_length(${value}) = length(${value}) then ${plain}
      else ${compareSql(pattern, foldSql(value, pattern))} end`;
  }
  // Another encoding may not even hold the pattern, so the values beyond ASCII are fetched and compared here.
  const beyondAscii = sql`${value} collate "C" ~ '[^\\x01-\\x7f]'`;
  const candidates = await context.tx.rows<{ text: string }>(sql`
    select distinct ${value} collate "C" as text from ${aliasedSql(context.table)}${source ? sql`, ${source}` : sql``}
    where ${beyondAscii}`);
  const found = candidates.map(({ text }) => text).filter((text) => matchesPattern(pattern, text));
  return sql`case when ${beyondAscii} then ${value} = any(${found}::text[]) else ${plain} end`;
}

/** Whether any `item` of `source`, a function that gives texts, matches. */
export async function anyMatchSql(context: SearchContext, pattern: Pattern, items: Sql): Promise<Sql> {
  const source = sql`${items} as items (item)`;
  return sql`exists (select from ${source} where ${await textMatchSql(context, pattern, sql`items.item`, source)})`;
}
