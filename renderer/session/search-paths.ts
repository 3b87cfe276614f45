import type { JsonPath } from '../../shared/search';
import type { Table } from '../../shared/tables';
import { refOf } from './tables';
import { useCall } from './useCall';

const NONE: JsonPath[] = [];

/** The paths inside the table's JSON fields. Null until they are known. */
export function usePaths(table: Table): JsonPath[] | null {
  const hasJson = table.fields.some(({ type }) => type === 'jsonb');
  const { data, failure } = useCall('search.paths', hasJson ? { table: refOf(table) } : null);
  return hasJson && !failure ? (data ?? null) : NONE;
}

/** The paths of one JSON field, with those that make the best groups first: texts that many rows share. */
export function pathsOf(paths: readonly JsonPath[], field: string): JsonPath[] {
  const isCategory = ({ kind, known, distinct }: JsonPath): number => Number(kind === 'text' && distinct * 2 <= known);
  return paths.filter((path) => path.field === field).sort((a, b) => isCategory(b) - isCategory(a));
}
