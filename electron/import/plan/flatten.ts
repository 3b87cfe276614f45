import type { Conversion } from '../../../shared/imports';
import type { Field, KeyPath } from '../../../shared/tables';
import { type Census, type KeyFacts, keyId } from '../infer/census';
import { noValues } from '../infer/facts';
import { countOf, countValues, Form } from '../infer/forms';
import { meaningOf, plainName } from '../infer/names';
import { MAX_FIELDS } from '../json/limits';

/** A key that gets a column. */
export interface Leaf extends KeyFacts {
  /** The key under which it is exported: its path, except for the ids of an object keyed by id. */
  source: KeyPath;
  /** Its objects go to the columns of their own keys, and only its other values come here. */
  passesObjects?: boolean;
  /** No record names it, but a value higher up makes it unknown. */
  isImplied?: boolean;
  /** The conversion that makes it from another key, if it is an added field of tags. */
  madeBy?: Conversion;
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

function startsWith(source: KeyPath, path: KeyPath): boolean {
  const isSame = (key: string, other: string | undefined): boolean =>
    key === other || (other !== undefined && meaningOf([key]) !== '' && meaningOf([key]) === meaningOf([other]));
  return path.every((key, index) => isSame(key, source[index]));
}

/** The key with only those of its values that are no objects. */
function withoutObjects(facts: KeyFacts): Leaf {
  const counts = [...facts.counts];
  const sound = Math.min(facts.objects, countOf(counts, [Form.Structure]));
  counts[Form.Structure] = countOf(counts, [Form.Structure]) - sound;
  counts[Form.UnstorableStructure] = countOf(counts, [Form.UnstorableStructure]) - (facts.objects - sound);
  const examples = facts.examples.map((each) => each.filter((json) => !json.startsWith('{')));
  return { ...facts, counts, examples, trials: [], source: facts.path, passesObjects: true };
}

/**
 * Small nested objects are flattened. A table that exists keeps the form that it has, also where a key is now an object
 * and now a plain value. Whichever a record has there, the cells of the other become unknown, so none goes stale.
 */
function leavesOf(facts: KeyFacts, fields: readonly Field[]): Leaf[] {
  const { path, children, objects, counts } = facts;
  const sources = fields.flatMap((field) => field.sources);
  const inner = sources.filter((source) => source.length > path.length && startsWith(source, path));
  const hasOthers = objects !== countValues(counts);
  const asOne: Leaf = { ...facts, source: path };
  if (inner.length === 0 && (children === null || children.length === 0)) return [asOne];

  const isWhole = sources.some((source) => source.length === path.length && startsWith(source, path));
  const isJson = fields.some(({ name, type }) => type === 'jsonb' && plainName([name]) === plainName(path));
  // Someone else's table does not know its keys, so there the name `address_city` has to tell.
  const isFlat = children?.some((child) => fields.some(({ name }) => name === plainName(child.path)));
  const startsFlat = !isWhole && !isJson && (isFlat || (!hasOthers && !isMap(facts, children ?? [])));
  if (inner.length === 0 && !startsFlat) return [asOne];

  const leaves = children?.flatMap((child) => leavesOf(child, fields)) ?? [asOne];
  if (children && (hasOthers || isWhole)) leaves.unshift(withoutObjects(facts));
  if (children && !hasOthers && countOf(counts, [Form.Null]) === 0) return leaves;
  const implied = inner
    .filter((source) => !leaves.some((leaf) => leaf.path.length === source.length && startsWith(source, leaf.path)))
    .map((source) => ({
      ...{ ...facts, ...noValues(), sample: [], clashes: [], trials: [], garbled: 0, addedTags: undefined },
      ...{ path: [...path, ...source.slice(path.length)], source, isImplied: true },
    }));
  return [...leaves, ...implied];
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
