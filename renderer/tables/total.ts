import { isSameTable } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { useTables } from '../session/tables';

/** The size of the current table: `873 rows`, `about 1,200,000 rows`, or null where nobody has counted. */
export function useTotalRows(): string | null {
  const listed = useTables(({ tables, current }) => tables.find((table) => isSameTable(table, current)));
  if (typeof listed?.rowCount !== 'number') return null;
  return `${listed.rowCountIsEstimate ? 'about ' : ''}${plural(listed.rowCount, 'row')}`;
}
