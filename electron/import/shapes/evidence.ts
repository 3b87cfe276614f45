import { MAX_FLATTENED_KEYS } from '../json/limits';
import { EACH } from './places';
import { isStructure, membersOf, only, type Reached, type Sketch, stepInto, sumOf } from './sketch';
import { NAMES_KEY } from './walker';

/** What the values at a place look like. Each test here answers one question, and `candidates.ts` weighs the answers. */

export const USUAL_NAME =
  /^(data|items|results?|records|rows|features|entries|values?|hits|docs|objects|nodes|edges)$/i;
export const SIDE_NAME =
  /^_?(errors?|warnings?|links|meta|metadata|included|includes|facets|columns|fields|schema|pagination)$/i;
/** Keys that tell where in a series of pages one is, and keys that any answer of a service may have. */
const PAGING_KEY =
  /pag(e|in)|next|prev|cursor|offset|has_?more|continuation|scroll|^(limit|skip|start_?(at|index)?|after|_?links)$/i;
const ANSWER_KEY =
  /total|count|^(ok|success|status|code|message|kind|etag|object|took|size|version|meta(data)?|errors?|incomplete_results)$/i;

function share<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}

/** Years, dates, numbers and UUIDs are data, not the names of fields. */
function hasDataKeys({ children }: Sketch): boolean {
  return share(children, ({ key }) => /^(-?\d|[\da-f]{8}-)/i.test(key)) >= 0.9;
}

function kindsOf(values: readonly Sketch[]): string[] {
  return [...new Set(values.map(({ kind }) => kind).filter((kind) => kind !== 'null'))];
}

/** The plain values of an object that say something about a thing, and not about the answer that it came in. */
export function ownValues(objects: Reached): Sketch[] {
  return membersOf(objects).filter(
    (member) => !isStructure(member) && !PAGING_KEY.test(member.key) && !ANSWER_KEY.test(member.key),
  );
}

/** Whether objects are pages whose member `key` holds the records, and not records that each have a list. */
export function arePages(objects: Reached, key: string): boolean {
  const inner = stepInto(objects, key);
  const others = membersOf(objects).filter((member) => member.key !== key);
  const unexplained = others.filter((member) => !PAGING_KEY.test(member.key) && !ANSWER_KEY.test(member.key));
  const holdsMost = others.every(
    (member) => sumOf(stepInto(objects, member.key), 'count') <= sumOf(inner, 'count') || member.kind !== 'list',
  );
  if (!holdsMost || inner.total < objects.total * 0.9) return false;
  if (others.some((member) => PAGING_KEY.test(member.key))) {
    const isList = only(inner, 'list').total > 0;
    return (
      unexplained.length <= (USUAL_NAME.test(key) ? 1 : 0) &&
      (isList || USUAL_NAME.test(key)) &&
      !unexplained.some((member) => /id$/i.test(member.key))
    );
  }
  return unexplained.length === 0 && USUAL_NAME.test(key) && only(inner, 'list').total > 0;
}

/** Members are alike if on average each key is in this many of them. */
const LEAST_KEY_REUSE = 1.5;

/** Whether the members of objects are objects with much the same keys. */
export function hasLikeMembers(objects: Reached): boolean {
  const count = sumOf(objects, 'count');
  if (count < objects.total * 2 || sumOf(objects, 'objects') < count * 0.95) return false;
  const members = stepInto(objects, EACH);
  const uses = members.sketches.reduce((sum, { children }) => sum + children.length, 0);
  return uses > 0 && uses >= membersOf(members).length * LEAST_KEY_REUSE;
}

/** Whether an object's members are plain values keyed by year, date, code or id. */
export function isKeyedByData(object: Sketch): boolean {
  const { count, objects, lists, children } = object;
  if (objects > 0 || count < 3 || (lists > 0 && children.some((child) => child.objects > 0))) return false;
  if (hasDataKeys(object)) return true;
  if (kindsOf(children).length > 1) return false;
  const keysMatch = (pattern: RegExp): boolean => share(children, ({ key }) => pattern.test(key)) >= 0.9;
  return count > 100 || (count >= 5 && keysMatch(/^[A-Z]{2,3}$/)) || (count >= 20 && keysMatch(/\d/));
}

/** Whether an object's members are lists of like objects, so that their keys are values too. */
export function isGrouped({ count, lists, objects, children }: Sketch): boolean {
  if (lists < 2 || objects > 0 || lists * 2 <= count) return false;
  const groups = children.filter((child) => child.kind === 'list');
  if (groups.some((group) => group.objects < group.count || USUAL_NAME.test(group.key) || SIDE_NAME.test(group.key)))
    return false;
  const [first, ...others] = groups
    .filter((group) => group.children.length > 0)
    .map((group) => membersOf({ sketches: group.children, total: 1 }).map(({ key }) => key));
  const isLikeFirst = (keys: string[]): boolean =>
    keys.filter((key) => first?.includes(key)).length >= Math.max(keys.length, first?.length ?? 0) * 0.6;
  return others.length > 0 && share(others, isLikeFirst) >= 0.9;
}

/** How sure it is that an object's members are columns: not at all, possibly, or likely. */
export function holdsColumns(object: Sketch): 'no' | 'possibly' | 'likely' {
  const { count, lists, objects, children } = object;
  const columns = children.filter(isStructure);
  const [first] = columns;
  if (!first || columns.length < 2 || (lists > 0 && objects > 0)) return 'no';
  if (first.count === 0 || columns.some((column) => column.count !== first.count)) return 'no';
  if (share(columns, (column) => column.objects * 2 > column.count) >= 0.5) return 'no';
  if (lists > 0) {
    // A square table has as many names as rows.
    const isRows = ({ children }: Sketch): boolean =>
      children.every((row) => row.kind === 'list' && row.count === first.count);
    if (columns.some(isRows)) return 'possibly';
    const isAlone = lists === count || first.count >= 10;
    return isAlone && first.count >= 2 && !hasDataKeys(object) && share(columns, (column) => column.lists > 0) < 1
      ? 'likely'
      : 'possibly';
  }
  const labels = (column: Sketch): string =>
    column.children
      .slice(0, 20)
      .map(({ key }) => key)
      .join();
  if (columns.some((column) => column.children.length > 0 && labels(column) !== labels(first))) return 'no';
  const kinds = columns.map((column) => kindsOf(column.children));
  const isTypedByColumn = kinds.every(({ length }) => length <= 1) && new Set(kinds.flat()).size > 1;
  const isNumbered = first.children.every(({ key }, index) => key === String(index));
  if (objects < count || hasDataKeys(object)) return 'possibly';
  const isLikely = hasDataKeys(first)
    ? isNumbered || isTypedByColumn || first.count > count
    : isTypedByColumn && first.count >= 3;
  return isLikely ? 'likely' : 'possibly';
}

const NAME_KEYS = [
  'fieldName',
  'field',
  'name',
  'column',
  'column_name',
  'id',
  'key',
  'code',
  'label',
  'title',
  'text',
];

function distinctTexts(values: readonly (Sketch | undefined)[]): string[] | undefined {
  const texts = values.map((value) => (value?.kind === 'string' ? value.text : undefined));
  return texts.includes(undefined) || new Set(texts).size < texts.length ? undefined : (texts as string[]);
}

/** The names of columns that a list could be giving: its strings, or the name of each of its objects. */
export function namesIn({ count, objects, children }: Sketch): string[] | undefined {
  if (count === 0 || children.length < count) return undefined;
  if (objects === 0) return distinctTexts(children);
  return NAME_KEYS.map((name) =>
    distinctTexts(children.map((item) => item.children.find(({ key }) => key === name))),
  ).find(Boolean);
}

const NUMBER_OR_DATE = /^-?[\d.,:/T -]+Z?$/;

/** Whether the first of some rows names the columns of the others. */
export function startsWithHeader([first, ...others]: readonly Sketch[]): boolean {
  if (!first || others.length === 0 || first.count < 2 || first.children.some(({ kind }) => kind !== 'string'))
    return false;
  const names = first.children.map(({ text }) => text);
  if (new Set(names).size < names.length * 0.8 || others.some(({ count }) => count > first.count)) return false;
  const below = (column: number): Sketch[] => others.flatMap(({ children }) => children[column] ?? []);
  const isValue = ({ kind, text }: Sketch): boolean => kind !== 'string' || NUMBER_OR_DATE.test(text);
  const ofValues = names.filter((_, column) => share(below(column), isValue) > 0.5);
  if (ofValues.length > 0) return ofValues.some((name) => !NUMBER_OR_DATE.test(name));
  // With nothing but text, a header is short, and does not come again in its own column.
  const isName = (name: string, column: number): boolean =>
    /^\p{L}[^@]{0,39}$/u.test(name) && !below(column).some(({ text }) => text === name);
  return others.length >= 2 && names.every(isName);
}

/** Whether rows have the same length and each column its own kind of value, as a table has and a matrix has not. */
export function looksLikeTable(rows: readonly Sketch[]): boolean {
  const [first] = rows;
  return first !== undefined && rows.length >= 2 && first.count >= 3 && kindsOf(first.children).length > 1;
}

/** Whether a list's few elements are tables of rows that each have other columns, and so cannot be read as one. */
export function holdsUnlikeTables({ count, objects, children }: Sketch): boolean {
  if (count < 2 || count > 20 || objects < count || children.length < count) return false;
  const hasRows = ({ children }: Sketch): boolean =>
    children.some((member) => member.kind === 'list' && member.lists > 0);
  const names = children.map((table) =>
    table.children.find((member) => member.kind === 'list' && NAMES_KEY.test(member.key) && namesIn(member)),
  );
  return (
    children.some(hasRows) &&
    names.every(Boolean) &&
    new Set(names.map((list) => list && namesIn(list)?.join())).size > 1
  );
}

/** The key under which each object holds the real record, beside a word or two, if that record is too wide to flatten. */
export function wrappedRecordKey(objects: Reached): string | undefined {
  const members = membersOf(objects);
  const [inner, ...others] = members.filter(isStructure);
  if (inner?.kind !== 'object' || others.length > 0 || members.length > 5 || hasDataKeys(inner)) return undefined;
  const records = stepInto(objects, inner.key);
  const keys = membersOf(records).length;
  const isDense =
    sumOf(records, 'count') >= keys * records.total * 0.6 && only(records, 'object').total === objects.total;
  return keys > MAX_FLATTENED_KEYS && isDense && objects.total > 1 ? inner.key : undefined;
}
