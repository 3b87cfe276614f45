import type { ReactNode } from 'react';
import { isSameTable } from '../../shared/tables';
import { formatCount } from '../../shared/wording';
import { openTable, useTables } from './store';

export function TableList(): ReactNode {
  const { tables, current } = useTables();
  return (
    <section>
      <h2 className="section-title">Tables</h2>
      {tables.map((table) => (
        <button
          key={table.label}
          type="button"
          className="list-item"
          aria-current={isSameTable(table, current)}
          onClick={() => openTable(table)}
        >
          <span className="truncate spacer">{table.label}</span>
          <span className="muted numeric">{table.rowCount !== null && formatCount(table.rowCount)}</span>
        </button>
      ))}
    </section>
  );
}
