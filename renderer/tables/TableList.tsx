import { Ellipsis, Eye } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { isSameTable, type TableSummary } from '../../shared/tables';
import { formatCount } from '../../shared/wording';
import { setDrawer } from '../session/layout';
import { openTable, useTables } from '../session/tables';
import { IconButton, Menu, TextField } from '../ui';
import { RenameDialog } from './RenameDialog';
import './tables.css';

const MOST_WITHOUT_FILTER = 15;
const MOST_LISTED = 300;

/** The default schema's tables first, then its views, then each other schema. */
function headingOf({ label, name, schema, kind }: TableSummary): string {
  if (label !== name) return `Schema ${schema}`;
  return kind === 'view' ? 'Views' : 'Tables';
}

export function TableList({ onDelete }: { onDelete: (table: TableSummary) => unknown }): ReactNode {
  const tables = useTables((state) => state.tables);
  const ready = useTables((state) => state.ready);
  const [filter, setFilter] = useState('');
  const [renaming, setRenaming] = useState<TableSummary | null>(null);
  const hasFilter = tables.length > MOST_WITHOUT_FILTER;
  const found = tables.filter(({ label }) => !hasFilter || label.toLowerCase().includes(filter.trim().toLowerCase()));
  const listed = found.slice(0, MOST_LISTED);
  const headings = listed.length > 0 ? [...new Set(listed.map(headingOf))] : ['Tables'];
  return (
    <>
      {hasFilter && (
        <TextField label="Find a table" hideLabel placeholder="Find a table" value={filter} onChange={setFilter} />
      )}
      {headings.map((heading) => (
        <section key={heading}>
          <h2 className="section-title truncate">{heading}</h2>
          {ready && found.length === 0 && (
            <p className="table-note muted">{hasFilter ? 'None by that name' : 'None yet'}</p>
          )}
          <ul>
            {listed
              .filter((table) => headingOf(table) === heading)
              .map((table) => (
                <TableItem
                  key={table.label}
                  table={table}
                  onRename={() => setRenaming(table)}
                  onDelete={() => onDelete(table)}
                />
              ))}
          </ul>
        </section>
      ))}
      {found.length > listed.length && (
        <p className="table-note muted">{formatCount(found.length - listed.length)} more. Type a name to find one.</p>
      )}
      {renaming && <RenameDialog table={renaming} onClose={() => setRenaming(null)} />}
    </>
  );
}

interface TableItemProps {
  table: TableSummary;
  onRename: () => void;
  onDelete: () => unknown;
}

function TableItem({ table, onRename, onDelete }: TableItemProps): ReactNode {
  const isCurrent = useTables(({ current }) => isSameTable(current, table));
  const menuButton = useRef<HTMLButtonElement>(null);
  const { name, label, kind, own, rowCount, rowCountIsEstimate } = table;
  function open(): void {
    setDrawer(null);
    void openTable(table);
  }
  const entries = [
    { label: 'Rename…', onAction: onRename },
    { label: 'Delete', isDanger: true, onAction: onDelete },
  ];
  return (
    <li className="table-item" onContextMenu={() => menuButton.current?.click()}>
      <button type="button" className="list-item" aria-current={isCurrent} title={label} onClick={open}>
        {kind === 'view' && <Eye size={13} className="muted" role="img" aria-label="View" />}
        <span className="truncate spacer">{name}</span>
        {rowCount !== null && (
          <span className="table-count muted numeric">
            {rowCountIsEstimate && '~'}
            {formatCount(rowCount)}
          </span>
        )}
      </button>
      {own && (
        <Menu entries={entries}>
          <IconButton ref={menuButton} icon={Ellipsis} label={`Rename or delete ${label}`} />
        </Menu>
      )}
    </li>
  );
}
