import { ChartBar, CircleAlert } from 'lucide-react';
import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import type { Failure } from '../../shared/errors';
import type { Table } from '../../shared/tables';
import { runCommand, useMenuCommand } from '../session/commands';
import { type Mode, setMode, useSearch } from '../session/search';
import { useTables } from '../session/tables';
import { Button, type Option, SegmentedControl } from '../ui';
import { AllTables } from './AllTables';
import { QueryBox } from './query/QueryBox';
import { QueryLine } from './query/QueryLine';
import { QueryWarnings } from './query/QueryWarnings';
import { SaveButton } from './SaveButton';
import { TextSearch } from './text/TextSearch';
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
  return fields.some(({ isTagField }) => isTagField) ? 'Type a tag, a word or a field' : 'Type a word or a field';
}

/** The pasted text comes first where there is one, and a second press goes on to the query. */
function focusNextBox(bar: HTMLElement | null): void {
  const text = bar?.querySelector('textarea');
  const box = text && text !== document.activeElement ? text : bar?.querySelector<HTMLInputElement>('[role=combobox]');
  box?.focus();
  box?.select();
}

/** The row under the toolbar: the query box, with the pasted text above it if there is one, and what it finds in words. */
export function SearchBar(): ReactNode {
  const table = useTables((state) => state.current);
  const mode = useSearch((state) => state.mode);
  const mistake = useLastingMistake();
  const noteId = useId();
  const bar = useRef<HTMLElement>(null);
  useMenuCommand('find', () => focusNextBox(bar.current));
  if (!table) return null;
  const box = (
    <QueryBox table={table} placeholder={placeholderFor(table, mode)} noteId={mistake ? noteId : undefined} />
  );
  return (
    <search ref={bar} className="search-bar">
      <div className="row">
        <SegmentedControl label="Search by" options={MODES} value={mode} onChange={setMode} />
        {mode === 'query' ? box : <span className="spacer" />}
        <AllTables />
        <Button
          icon={ChartBar}
          aria-label="Breakdown"
          title="Count these rows by a field"
          className="open-breakdown"
          onPress={() => runCommand('breakdown')}
        >
          <span>Breakdown</span>
        </Button>
        <SaveButton table={table} />
      </div>
      {mode === 'text' && <TextSearch table={table} queryBox={box} />}
      {mistake ? (
        <p id={noteId} role="alert" className="query-note">
          <CircleAlert size={14} aria-hidden />
          <span>
            <strong>{mistake.message}</strong> {mistake.remedy}
          </span>
        </p>
      ) : (
        <QueryLine table={table} />
      )}
      <QueryWarnings table={table} />
    </search>
  );
}
