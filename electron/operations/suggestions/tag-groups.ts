import { setImmediate } from 'node:timers/promises';
import type { TagGroup } from '../../../shared/operations';
import { fold, foldTag } from '../../../shared/query/fold';
import type { TagCount } from '../../../shared/search';
import type { Field, Table } from '../../../shared/tables';
import type { Transaction } from '../../postgres/database';
import { searchContext } from '../../search/conditions/context';
import { byCount, groupsIn } from '../../search/conditions/tag-counts';

interface Family extends TagGroup {
  key: string;
  rows: number;
}

/** Shorter words that differ by a letter are mostly different words, and longer texts are not tags. */
const TYPO_LENGTHS = { least: 5, most: 40 };
/** Made-up names can crowd round one spelling, and none of them is then a typo of another. */
const MOST_NEIGHBOURS = 8;
const TAGS_BETWEEN_PAUSES = 1000;
const MOST_GROUPS = 500;
const MOST_LISTED = 100;

/**
 * What is left without case, Latin accents, spaces and punctuation. The signs that tell C from C++ and C#, 1.5 from 15
 * and -1 from 1 stay.
 */
function spellingKey(tag: string): string {
  const folded = fold(tag.normalize('NFKD'))
    .normalize('NFD')
    .replace(/(?<=[a-z])\p{M}+/gu, '');
  const key = folded.replace(/(?<=\d)[\s\p{P}]+(?=\d)|^-(?=\d)|(?<=[\p{L}#])#|([\s\p{P}\p{Cf}])/gu, (kept, dropped) =>
    dropped === undefined ? kept : '',
  );
  return key === '' ? folded.trim() : key;
}

/** Whether one letter was added, dropped or mistyped, or two neighbours were swapped. */
function isOneSlipApart(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const restAgrees = (skipA: number, skipB: number): boolean => a.slice(at + skipA) === b.slice(at + skipB);
  if (a.length !== b.length) return a.length > b.length ? restAgrees(1, 0) : restAgrees(0, 1);
  return restAgrees(1, 1) || (a[at] === b[at + 1] && a[at + 1] === b[at] && restAgrees(2, 2));
}

/** The key itself and the key without each of its letters. Two keys one slip apart have one of these in common. */
function variantsOf(key: string): string[] {
  const variants = [key];
  for (let at = 0; at < key.length; at++) {
    if (/\p{L}/u.test(key.charAt(at))) variants.push(key.slice(0, at) + key.slice(at + 1));
  }
  return variants;
}

/** Pauses now and then, so that the window and a cancellation get their turn. */
async function forEachPausing<Item>(
  items: readonly Item[],
  visit: (item: Item) => void,
  signal?: AbortSignal,
): Promise<void> {
  for (const [index, item] of items.entries()) {
    if (index % TAGS_BETWEEN_PAUSES === 0) await setImmediate(undefined, { signal });
    visit(item);
  }
}

/** Each family joins the commonest one that is a slip away. Those that joined attract no others, so no chains form. */
async function joinTypos(families: Family[], signal?: AbortSignal): Promise<Family[]> {
  const leaders: Family[] = [];
  const byVariant = new Map<string, Family[]>();
  const place = (family: Family): void => {
    const { key } = family;
    const variants = key.length >= TYPO_LENGTHS.least - 1 && key.length <= TYPO_LENGTHS.most ? variantsOf(key) : [];
    const [leader] = variants
      .flatMap((variant) => byVariant.get(variant) ?? [])
      .filter((other) => Math.max(key.length, other.key.length) >= TYPO_LENGTHS.least && isOneSlipApart(key, other.key))
      .sort((a, b) => b.rows - a.rows);
    if (leader) {
      leader.tags = leader.tags.concat(family.tags);
      leader.likeness = 'typo';
      return;
    }
    leaders.push(family);
    for (const variant of variants) {
      const neighbours = byVariant.get(variant) ?? [];
      if (neighbours.length < MOST_NEIGHBOURS) byVariant.set(variant, [...neighbours, family]);
    }
  };
  await forEachPausing(
    families.toSorted((a, b) => b.rows - a.rows),
    place,
    signal,
  );
  return leaders;
}

/** The commonest spelling first. Of two as common, one without stray spaces, and then the one in lower case. */
function byStanding(a: TagCount, b: TagCount): number {
  const stray = ({ tag }: TagCount): number => tag.length - tag.trim().length;
  return b.count - a.count || stray(a) - stray(b) || a.tag.localeCompare(b.tag, 'en');
}

/** Groups the spellings that are likely one tag: the surer groups first, and then those on the most rows. */
export async function groupSimilarTags(tags: readonly TagCount[], signal?: AbortSignal): Promise<TagGroup[]> {
  const families = new Map<string, Family>();
  const place = (tag: TagCount): void => {
    const key = spellingKey(tag.tag);
    const family = families.get(key) ?? { key, likeness: 'spelling', tags: [], rows: 0 };
    family.tags.push(tag);
    family.rows += tag.count;
    families.set(key, family);
  };
  await forEachPausing(tags, place, signal);
  return (await joinTypos([...families.values()], signal))
    .filter((family) => family.tags.length > 1 && family.key !== '')
    .sort((a, b) => a.likeness.localeCompare(b.likeness) || b.rows - a.rows)
    .map(({ likeness, tags }) => ({ likeness, tags: tags.sort(byStanding) }));
}

/** Each exact spelling of a field's tags, which a search would count as one if they differ only by case. */
async function spellingsOf(tx: Transaction, table: Table, field: Field, containing = ''): Promise<TagCount[]> {
  const part = foldTag(containing);
  const groups = await groupsIn(searchContext(tx, table), field.name, (key) => key.includes(part));
  return groups.flat().map(({ tag, rows }) => ({ tag, count: rows }));
}

/** The commonest spellings that contain a text, in any case. */
export async function listSpellings(
  tx: Transaction,
  table: Table,
  field: Field,
  containing: string,
): Promise<TagCount[]> {
  return (await spellingsOf(tx, table, field, containing)).sort(byCount).slice(0, MOST_LISTED);
}

export async function suggestTagGroups(
  tx: Transaction,
  table: Table,
  field: Field,
  signal?: AbortSignal,
): Promise<{ groups: TagGroup[]; total: number }> {
  const groups = await groupSimilarTags(await spellingsOf(tx, table, field), signal);
  return { groups: groups.slice(0, MOST_GROUPS), total: groups.length };
}
