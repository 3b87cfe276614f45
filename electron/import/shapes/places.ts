import type { KeyPath } from '../../../shared/tables';

/** Where a file's records are. */
export interface Place {
  path: KeyPath;
  /** The value there is an object keyed by id, whose members are the records. */
  keyed: boolean;
}

/** A place that could hold the records, with what was found there. */
export interface Candidate extends Place {
  count: number;
  /** How many of them are objects. */
  objects: number;
}

export const TOP: Place = { path: [], keyed: false };

/** `result.items`, `users.*` or `.`. A backslash shields a dot or a star in a key, and `\e` is the empty key. */
export function spellPlace({ path, keyed }: Place): string {
  const parts = path.map((key) => key.replace(/[\\.*]/g, '\\$&') || '\\e');
  return [...parts, ...(keyed ? ['*'] : [])].join('.') || '.';
}

export function parsePlace(spelling: string): Place {
  const parts: string[] = spelling.match(/(?:\\.|[^.\\])+/gs) ?? [];
  const keyed = parts.at(-1) === '*';
  const path = parts
    .slice(0, keyed ? -1 : undefined)
    .map((part) => (part === '\\e' ? '' : part.replace(/\\(.)/gs, '$1')));
  return { path, keyed };
}

const USUAL_NAME = /^(data|items|results?|records|rows|features|entries|values?|hits|docs|objects|nodes|edges)$/i;
const SIDE_NAME =
  /^_?(errors?|warnings?|links|meta|metadata|included|includes|facets|columns|fields|schema|pagination)$/i;
/** Fewer like objects than this inside a record are more likely its parts than a table of their own. */
const FEWEST_NESTED_MEMBERS = 10;

function likelihood({ path, keyed, count, objects }: Candidate): number {
  const usual = USUAL_NAME.test(path.at(-1) ?? '');
  if (keyed && path.length > 0 && count < FEWEST_NESTED_MEMBERS && !usual) return 0;
  const aside = path.some((key) => SIDE_NAME.test(key));
  // An empty page of results is no records, not one record that holds an empty list.
  if (count === 0) return usual && !aside && path.length <= 2 ? 0.5 : 0;
  return objects * 2 < count ? 0 : (objects * (usual ? 20 : 1)) / (aside ? 50 : 1);
}

/** The likeliest first. The lists inside a keyed object's members are parts of its records, and so are left out. */
export function rankCandidates(candidates: readonly Candidate[]): Candidate[] {
  const keyed = candidates.filter((candidate) => candidate.keyed && likelihood(candidate) > 0);
  const isInside = ({ path }: Place, outer: Place): boolean =>
    path.length > outer.path.length && outer.path.every((key, index) => key === path[index]);
  return candidates
    .filter((candidate) => !keyed.some((outer) => isInside(candidate, outer)))
    .sort((a, b) => likelihood(b) - likelihood(a));
}

export function likeliestPlace(candidates: readonly Candidate[]): Place {
  const [best] = rankCandidates(candidates);
  return best && likelihood(best) > 0 ? { path: best.path, keyed: best.keyed } : TOP;
}
