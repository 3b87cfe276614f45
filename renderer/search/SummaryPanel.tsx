import type { ReactNode } from 'react';
import { useGrid } from '../session/grid';
import { useTables } from '../session/tables';
import { Facets } from './Facets';
import { FieldProfile } from './FieldProfile';
import { IndexOffer } from './IndexOffer';
import './summary.css';

/** The side panel's Summary tab: tag facets, and the profile of the chosen field. */
export function SummaryPanel(): ReactNode {
  const table = useTables((state) => state.current);
  const chosen = useGrid((state) => state.chosenField);
  if (!table) return null;
  const field = table.fields.find(({ name }) => name === chosen);
  return (
    <div key={table.label} className="summary">
      {table.fields.some(({ type }) => type === 'text[]') && <Facets table={table} />}
      {field ? (
        <FieldProfile key={field.name} table={table} field={field} />
      ) : (
        <p className="summary-note">Click any cell to see how the values of its field are spread.</p>
      )}
      <IndexOffer table={table} />
    </div>
  );
}
