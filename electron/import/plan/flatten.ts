import type { Field, KeyPath } from '../../../shared/tables';
import { type Census, type KeyFacts, keyId } from '../infer/census';
import { countOf, countValues, Form } from '../infer/forms';
import { MAX_FIELDS } from '../infer/limits';
import { plainName } from '../infer/names';

/** A key that gets a column. */
export interface Leaf extends KeyFacts {
  /** The key under which it is exported: its path, except for the ids of an object keyed by id. */
  source: KeyPath;
}

/** Keys that start with a digit or are UUIDs are data, not names. */
const DATA_KEY = /^(\d|[\da-f]{8}-)/i;
const SPARSE = { keys: 8, fill: 0.2 };

function isMap({ objects }: KeyFacts, children: readonly KeyFacts[]): boolean {
  const dataKeys = children.filter(({ path }) => DATA_KEY.test(path.at(-1) ?? '')).length;
  const uses = children.reduce((sum, { counts }) => sum + countValues(counts) + countOf(counts, [Form.Null]), 0);
  const sparse = children.length >= SPARSE.keys && uses < objects * children.length * SPARSE.fill;
  return sparse || (dataKeys >= 2 && dataKeys * 2 > children.length);
}

function isUnder(path: KeyPath, outer: KeyPath): boolean {
  return path.length > outer.length && outer.every((key, index) => key === path[index]);
}

/** Small nested objects are flattened. A table that exists keeps the form that it has. */
function leavesOf(facts: KeyFacts, fields: readonly Field[]): Leaf[] {
  const { path, children, objects, counts } = facts;
  if (children === null || objects !== countValues(counts)) return [{ ...facts, source: path }];
  const id = keyId(path);
  const whole = fields.some(
    ({ name, type, sources }) =>
      sources.some((source) => keyId(source) === id) || (type === 'jsonb' && plainName([name]) === plainName(path)),
  );
  const inner = fields.flatMap(({ sources }) => sources.filter((source) => isUnder(source, path)));
  const flattens = inner.length > 0 || (!whole && children.length > 0 && !isMap(facts, children));
  if (!flattens) return [{ ...facts, source: path }];
  const leaves = children.flatMap((child) => leavesOf(child, fields));
  if (countOf(counts, [Form.Null]) === 0) return leaves;
  // A null in place of the object makes all of its stored fields unknown, also those that this file never names.
  const unnamed = inner.filter(
    (source) => !leaves.some((leaf) => keyId(leaf.path) === keyId(source) || isUnder(source, leaf.path)),
  );
  return [
    ...leaves,
    ...unnamed.map((source) => ({ ...facts, path: source, source, counts: [], examples: [], sample: [], clashes: [] })),
  ];
}

export function flatten({ keys, ids }: Census, fields: readonly Field[]): Leaf[] {
  const groups = keys.map((facts) => ({ facts, leaves: leavesOf(facts, fields) }));
  let total = groups.reduce((sum, { leaves }) => sum + leaves.length, 0);
  // Where there would be too many columns, the largest objects stay JSON.
  for (const group of groups.toSorted((a, b) => b.leaves.length - a.leaves.length)) {
    if (total <= MAX_FIELDS) break;
    total -= group.leaves.length - 1;
    group.leaves = [{ ...group.facts, source: group.facts.path }];
  }
  const leaves = groups.flatMap((group) => group.leaves);
  if (!ids) return leaves;
  let idKey = 'key';
  while (keys.some(({ path }) => path[0] === idKey)) idKey = `_${idKey}`;
  return [{ ...ids, source: [idKey], clashes: leaves.map(({ path }) => keyId(path)) }, ...leaves];
}
