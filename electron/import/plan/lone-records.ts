import { plainName } from '../infer/names';
import type { Plan } from './plan';

/**
 * A file of one record that holds a list of objects looks like an envelope around that list. The table that it goes to
 * can tell: it has a field for the list, and knows the keys beside it better than those inside.
 */
export function holdsLoneRecords({ request, scan, destination, fields }: Plan): boolean {
  if (request.records !== undefined || !destination.table) return false;
  const known = new Set(
    destination.table.fields.flatMap(({ sources }) => sources.map((path) => plainName(path.slice(0, 1)))),
  );
  const countKnown = (keys: readonly string[]): number =>
    new Set(keys.map((key) => plainName([key])).filter((key) => known.has(key))).size;
  const wrapped = scan.files.filter(({ reading }) => reading.layout.place.path.length > 0);
  const inside = wrapped.length < scan.files.length ? [] : fields.flatMap(({ leaves }) => leaves[0].source.slice(0, 1));
  return (
    wrapped.length > 0 &&
    wrapped.every(({ reading, passed }) => {
      const list = reading.layout.place.path.slice(0, 1);
      return countKnown(list) === 1 && countKnown([...list, ...passed]) > Math.max(1, countKnown(inside));
    })
  );
}
