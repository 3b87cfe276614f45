import type { Field } from '../../../shared/tables';
import { keyId } from '../infer/census';
import { freeName, plainName } from '../infer/names';
import type { Leaf } from './flatten';

/** The keys that share a column. */
export interface Match {
  leaves: [Leaf, ...Leaf[]];
  column: string;
}

function clash(a: Leaf, b: Leaf): boolean {
  return a.clashes.includes(keyId(b.path)) || b.clashes.includes(keyId(a.path));
}

/**
 * Gives every key a legal, distinct column: the one that took this key before, else one of the same plain name, else
 * a new one. Keys of one plain name share a column, unless some record has both.
 */
export function matchColumns(leaves: readonly Leaf[], fields: readonly Field[]): Match[] {
  const bySource = new Map(fields.flatMap(({ name, sources }) => sources.map((source) => [keyId(source), name])));
  const slots = fields.map(({ name }) => ({ plain: plainName([name]), column: name, leaves: [] as Leaf[] }));
  const known = (leaf: Leaf): boolean => bySource.has(keyId(leaf.source));
  for (const leaf of [...leaves.filter(known), ...leaves.filter((each) => !known(each))]) {
    const plain = plainName(leaf.source);
    const before = bySource.get(keyId(leaf.source));
    const isOpen = (slot: { leaves: Leaf[] }): boolean => !slot.leaves.some((other) => clash(leaf, other));
    const slot =
      slots.find((each) => each.column === before && isOpen(each)) ??
      slots.find((each) => plain !== '' && each.plain === plain && isOpen(each));
    if (slot) slot.leaves.push(leaf);
    else slots.push({ plain, column: '', leaves: [leaf] });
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
