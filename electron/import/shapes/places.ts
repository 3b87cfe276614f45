/** The step of a path that is written `*`: into every element of a list, or every member of an object. */
export const EACH = null;
export type Step = string | typeof EACH;

/**
 * `rows`: each element is a list of cells, whose names are elsewhere or in the first row. `columns`: each member is a
 * column, and each position a record. `plain`: the values as they are, even where they look like one of those.
 */
type Arrangement = 'rows' | 'columns' | 'plain';

/** Where a file's records are. If the path ends in `EACH`, they are the values that it reaches, and else their elements. */
export interface Place {
  path: Step[];
  /** If it is absent, the values tell. */
  arrangement?: Arrangement;
}

export const TOP: Place = { path: [] };

const ARRANGEMENT = /(?<!\\):(rows|columns|plain)$/;

/** `result.items`, `*.vans` or `.`. A backslash shields a dot or a star in a key, and `\e` is the empty key. */
export function spellPath(path: readonly Step[]): string {
  const spell = (key: string): string => key.replace(/[\\.*]|:(?=(rows|columns|plain)$)/g, '\\$&') || '\\e';
  return path.map((step) => (step === EACH ? '*' : spell(step))).join('.') || '.';
}

/** The path, and after a colon the arrangement: `data:rows`. */
export function spellPlace({ path, arrangement }: Place): string {
  return spellPath(path) + (arrangement ? `:${arrangement}` : '');
}

export function parsePlace(spelling: string): Place {
  const arrangement = ARRANGEMENT.exec(spelling)?.[1] as Arrangement | undefined;
  const parts: string[] = spelling.replace(ARRANGEMENT, '').match(/(?:\\.|[^.\\])+/gs) ?? [];
  const path = parts.map((part) => (part === '*' ? EACH : part === '\\e' ? '' : part.replace(/\\(.)/gs, '$1')));
  return arrangement ? { path, arrangement } : { path };
}

/** Whether all that one path reaches lies in what another reaches. */
export function liesWithin(inner: readonly Step[], outer: readonly Step[]): boolean {
  return inner.length >= outer.length && outer.every((step, index) => step === EACH || step === inner[index]);
}
