import type { Field } from '../../../shared/tables';
import { keyId } from '../infer/census';
import { freeName, meaningOf, plainName } from '../infer/names';
import type { Leaf } from './flatten';

/** The keys that share a column. */
export interface Match {
  leaves: [Leaf, ...Leaf[]];
  column: string;
}

interface Slot {
  plain: string;
  /** The meanings of the keys that it takes. */
  meanings: string[];
  column: string;
  leaves: Leaf[];
}

function clash(a: Leaf, b: Leaf): boolean {
  return a.clashes.includes(keyId(b.path)) || b.clashes.includes(keyId(a.path));
}

/**
 * Gives every key a legal, distinct column: the one that took this key before, else one whose key differs only in case
 * and separators, else a new one. Such keys share a column, unless some record has both.
 *
 * A key that is left over may take a free column by its name alone: `by-name` if the key is that very name, as in a
 * sheet that Tagwell wrote, and `by-plain-name` in someone else's table, whose columns have no keys to compare with.
 */
export function matchColumns(
  leaves: readonly Leaf[],
  fields: readonly Field[],
  fallback?: 'by-name' | 'by-plain-name',
): Match[] {
  const bySource = new Map(fields.flatMap(({ name, sources }) => sources.map((source) => [keyId(source), name])));
  const slots = fields.map(({ name, sources }): Slot => {
    const isRenamed = !sources.some((source) => name.startsWith(plainName(source)));
    const meanings = [...sources, ...(isRenamed || /_\d+$/.test(name) ? [[name]] : [])].map(meaningOf);
    return { plain: plainName([name]), meanings, column: name, leaves: [] };
  });
  const isOpenTo = (leaf: Leaf, slot: Slot): boolean => !slot.leaves.some((other) => clash(leaf, other));
  const byMeaning = (leaf: Leaf): Slot | undefined => {
    const meaning = meaningOf(leaf.source);
    return slots.find((slot) => meaning !== '' && slot.meanings.includes(meaning) && isOpenTo(leaf, slot));
  };
  const byEarlierFile = (leaf: Leaf): Slot | undefined => {
    const column = bySource.get(keyId(leaf.source));
    return column === undefined ? undefined : slots.find((slot) => slot.column === column && isOpenTo(leaf, slot));
  };
  const byName = ({ source }: Leaf): Slot | undefined => {
    const plain = fallback === 'by-plain-name' ? plainName(source) : '';
    const fits = (slot: Slot): boolean => slot.column === source.join('.') || (plain !== '' && slot.plain === plain);
    return fallback && slots.find((slot) => slot.column !== '' && slot.leaves.length === 0 && fits(slot));
  };
  const byNewSlot = (leaf: Leaf): Slot => {
    const slot: Slot = { plain: plainName(leaf.source), meanings: [meaningOf(leaf.source)], column: '', leaves: [] };
    slots.push(slot);
    return slot;
  };
  let waiting = [...leaves];
  for (const find of [byEarlierFile, byMeaning, (leaf: Leaf) => byMeaning(leaf) ?? byName(leaf) ?? byNewSlot(leaf)]) {
    waiting = waiting.filter((leaf) => !find(leaf)?.leaves.push(leaf));
  }

  // A key that is itself `sku_2` keeps that name, so the numbered names are given last.
  const taken = new Set(fields.map(({ name }) => name));
  for (const numbered of [false, true]) {
    for (const slot of slots.filter(({ column }) => column === '')) {
      const name = freeName(slot.plain, taken);
      if (!numbered && name !== slot.plain) continue;
      slot.column = name;
      taken.add(name);
    }
  }
  const order = new Map(leaves.map((leaf, index) => [leaf, index]));
  return slots
    .flatMap(({ column, leaves: [first, ...rest] }): Match[] => (first ? [{ column, leaves: [first, ...rest] }] : []))
    .sort((a, b) => Number(order.get(a.leaves[0])) - Number(order.get(b.leaves[0])));
}
