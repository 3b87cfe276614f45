import { CircleAlert } from 'lucide-react';
import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import type { Failure } from '../../shared/errors';
import type { Table } from '../../shared/tables';
import { useMenuCommand } from '../session/commands';
import { type Mode, setMode, useSearch } from '../session/search';
import { useTables } from '../session/tables';
import { type Option, SegmentedControl } from '../ui';
import { AllTables } from './AllTables';
import { QueryBox } from './QueryBox';
import { SaveButton } from './SaveButton';
import { TextSearch } from './TextSearch';
import './search.css';

const MODES: Option<Mode>[] = [
  { value: 'query', label: 'Query' },
  { value: 'text', label: 'Tags in a text' },
];
const PAUSE_MS = 600;

/** Most half-typed queries are mistakes, so one is explained only when the typing pauses. */
function useLastingMistake(): Failure | null {
  const mistake = useSearch((state) => state.mistake);
  const [lasting, setLasting] = useState<Failure | null>(null);
  useEffect(() => {
    const timer = setTimeout(() => setLasting(mistake), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [mistake]);
  return lasting === mistake ? mistake : null;
}

function placeholderFor({ fields }: Table, mode: Mode): string {
  if (mode === 'text') return 'Narrow these rows by a query';
  return fields.some(({ isTagField }) => isTagField) ? 'Type a tag or the name of a field' : 'Type the name of a field';
}

/** The pasted text comes first where there is one, and a second press goes on to the query. */
function focusNextBox(bar: HTMLElement | null): void {
  const text = bar?.querySelector('textarea');
  const box = text && text !== document.activeElement ? text : bar?.querySelector<HTMLInputElement>('[role=combobox]');
  box?.focus();
  box?.select();
}

/** The row under the toolbar: the query box or the pasted text, and Save. */
export function SearchBar(): ReactNode {
  const table = useTables((state) => state.current);
  const mode = useSearch((state) => state.mode);
  const mistake = useLastingMistake();
  const noteId = useId();
  const bar = useRef<HTMLElement>(null);
  useMenuCommand('find', () => focusNextBox(bar.current));
  if (!table) return null;
  return (
    <search ref={bar} className="search-bar">
      <div className="row">
        <SegmentedControl label="Search by" options={MODES} value={mode} onChange={setMode} />
        <QueryBox table={table} placeholder={placeholderFor(table, mode)} noteId={mistake ? noteId : undefined} />
        <AllTables />
        <SaveButton table={table} />
      </div>
      {mistake && (
        <p id={noteId} role="alert" className="query-note">
          <CircleAlert size={14} aria-hidden />
          <span>
            <strong>{mistake.message}</strong> {mistake.remedy}
          </span>
        </p>
      )}
      {mode === 'text' && <TextSearch table={table} />}
    </search>
  );
}
