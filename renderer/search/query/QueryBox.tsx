import { X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useId, useLayoutEffect, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { Table } from '../../../shared/tables';
import { runCommand } from '../../session/commands';
import { setQuery, settleQuery, typeQuery, useSearch } from '../../session/search';
import { classes, IconButton } from '../../ui';
import { CompletionList } from './CompletionList';
import { type Completion, spotAt } from './completion';
import { QueryMarks } from './QueryMarks';
import { useCompletions } from './useCompletions';

interface QueryBoxProps {
  table: Table;
  placeholder: string;
  /** The id of the note that explains a mistake, while it is shown. */
  noteId: string | undefined;
}

export function QueryBox({ table, placeholder, noteId }: QueryBoxProps): ReactNode {
  const { draft, reading, mistake } = useSearch();
  const implied = reading?.query.slice(draft.length) === '*' && reading.query.startsWith(draft) ? '*' : '';
  const input = useRef<HTMLInputElement>(null);
  const marks = useRef<HTMLDivElement>(null);
  const listId = useId();
  /** Where the caret is while completions are wanted. */
  const [caret, setCaret] = useState<number | null>(null);
  const [asked, setAsked] = useState(false);
  const [active, setActive] = useState(-1);
  const spot = caret === null ? null : spotAt(table, draft, caret);
  const completions = useCompletions(table, draft, spot, asked);
  const isOpen = completions.length > 0;

  const followScroll = (): void => marks.current?.scrollTo(input.current?.scrollLeft ?? 0, 0);
  // Reading the scroll position lays the window out, so it waits for the frame that does so anyway.
  useLayoutEffect(() => {
    const frame = requestAnimationFrame(followScroll);
    return () => cancelAnimationFrame(frame);
  });

  function offerAt(position: number | null, onRequest = false): void {
    setAsked(onRequest);
    setCaret(position);
    setActive(-1);
  }

  function pick({ start, end, text }: Completion): void {
    const isWhole = text.endsWith(' ');
    const rest = draft.slice(end);
    const head = draft.slice(0, start) + (/^[ )]/.test(rest) ? text.trimEnd() : text);
    flushSync(() => typeQuery(head + rest, false));
    input.current?.setSelectionRange(head.length, head.length);
    offerAt(isWhole ? null : head.length);
  }

  function finish(): void {
    offerAt(null);
    void settleQuery();
  }

  function searchAgain(): void {
    finish();
    void runCommand('search-again');
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    if (event.nativeEvent.isComposing) return;
    const { key, shiftKey, currentTarget } = event;
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    const chosen = completions[active] ?? (key === 'Tab' && spot?.typed ? completions[0] : undefined);
    if (step && isOpen) setActive((Math.max(active, -step) + step + completions.length) % completions.length);
    else if (step) offerAt(currentTarget.selectionEnd, true);
    else if (chosen && (key === 'Enter' || (key === 'Tab' && !shiftKey))) pick(chosen);
    else if (key === 'Enter') searchAgain();
    else if (key === 'Escape' && isOpen) offerAt(null);
    else if (key === 'Escape' && draft !== '') setQuery('');
    else return void (['ArrowLeft', 'ArrowRight', 'Home', 'End'].includes(key) && offerAt(null));
    event.preventDefault();
  }

  return (
    <div className={classes('input query-box', noteId && 'invalid')}>
      <div className="query-text">
        <div ref={marks} className="query-marks" aria-hidden>
          <QueryMarks query={draft} table={table} mistake={mistake?.span} />
          <span className="muted">{implied}</span>
        </div>
        <input
          ref={input}
          role="combobox"
          aria-label="Search"
          aria-autocomplete="list"
          aria-expanded={isOpen}
          aria-controls={isOpen ? listId : undefined}
          aria-activedescendant={completions[active] ? `${listId}-${active}` : undefined}
          aria-invalid={noteId !== undefined}
          aria-describedby={noteId}
          placeholder={placeholder}
          spellCheck={false}
          value={draft}
          onChange={({ target: { value, selectionEnd } }) => {
            typeQuery(value, selectionEnd === value.length);
            offerAt(value === '' ? null : selectionEnd);
          }}
          onClick={({ currentTarget }) => offerAt(currentTarget.selectionEnd, true)}
          onKeyDown={onKeyDown}
          onBlur={finish}
          onScroll={followScroll}
        />
      </div>
      {draft !== '' && (
        <IconButton
          icon={X}
          label="Clear the query"
          onPress={() => {
            setQuery('');
            input.current?.focus();
          }}
        />
      )}
      {isOpen && <CompletionList id={listId} completions={completions} active={active} onPick={pick} />}
    </div>
  );
}
