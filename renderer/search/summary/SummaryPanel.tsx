import { ChevronLeft } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Field, Table } from '../../../shared/tables';
import { chooseField, useGrid } from '../../session/grid';
import { pathsOf, usePaths } from '../../session/search-paths';
import { Button, Select } from '../../ui';
import { Facets } from './Facets';
import { FieldProfile } from './FieldProfile';
import { IndexOffer } from './IndexOffer';
import { Overview } from './Overview';
import './summary.css';

/** A JSON field is summed up by one of its paths. */
function PathProfile({ table, field }: { table: Table; field: Field }): ReactNode {
  const all = usePaths(table);
  const [chosen, setChosen] = useState<string | null>(null);
  if (!all) return null;
  const names = [...pathsOf(all, field.name).map(({ name }) => name), field.name];
  const name = chosen ?? names[0] ?? field.name;
  const options = names.map((value) => ({ value, label: value === field.name ? `${value}, as a whole` : value }));
  return (
    <FieldProfile key={name} table={table} name={name}>
      <Select label="Path" hideLabel options={options} value={name} onChange={setChosen} />
    </FieldProfile>
  );
}

/** The side panel's Summary tab: the tags of the current rows, and an overview or the profile of the chosen field. */
export function SummaryPanel({ table }: { table: Table }): ReactNode {
  const chosen = useGrid((state) => state.chosenField);
  const field = table.fields.find(({ name }) => name === chosen);
  return (
    <div key={table.label} className="summary">
      {table.fields.some(({ type }) => type === 'text[]') && <Facets table={table} />}
      {!field && <Overview table={table} />}
      {field?.type === 'jsonb' && <PathProfile key={field.name} table={table} field={field} />}
      {field && field.type !== 'jsonb' && <FieldProfile key={field.name} table={table} name={field.name} />}
      {field && (
        <Button variant="link" icon={ChevronLeft} className="summary-back" onPress={() => chooseField(null)}>
          Overview
        </Button>
      )}
      <IndexOffer table={table} />
    </div>
  );
}
