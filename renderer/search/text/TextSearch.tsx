import { type ClipboardEvent, type DragEvent, type ReactNode, useEffect, useRef } from 'react';
import { foldTag } from '../../../shared/query/fold';
import { HIGHLIGHTED_LENGTH } from '../../../shared/search';
import type { Table } from '../../../shared/tables';
import { formatCount, plural } from '../../../shared/wording';
import { call, pathOfFile } from '../../api';
import { MarkedText } from '../../cells/MarkedText';
import { setInText, useSearch } from '../../session/search';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Button, FailureNote, type Option, SegmentedControl, Spinner, showFailure } from '../../ui';
import { FoundTags } from './FoundTags';
import './text-search.css';

const MATCHES: Option<'words' | 'substring'>[] = [
  { value: 'words', label: 'Whole words' },
  { value: 'substring', label: 'Substring' },
];

/** A text box has one kind of line end, and the spans of tags must be counted as it counts. */
function replaceText(text: string): void {
  setInText({ text: text.replace(/\r\n?/g, '\n'), ignoredTags: [] });
}

function openText(path?: string): void {
  call('search.readText', { path }).then((text) => text !== null && replaceText(text), showFailure);
}

function onDrop(event: DragEvent): void {
  const [file] = event.dataTransfer.files;
  if (!file) return;
  event.preventDefault();
  openText(pathOfFile(file));
}

/** Megabytes would stall the text box, so they never enter it. */
function onPaste(event: ClipboardEvent<HTMLTextAreaElement>): void {
  const pasted = event.clipboardData.getData('text/plain');
  const { value, selectionStart, selectionEnd, readOnly } = event.currentTarget;
  if (!readOnly && pasted.length <= HIGHLIGHTED_LENGTH) return;
  event.preventDefault();
  replaceText(readOnly ? pasted : value.slice(0, selectionStart) + pasted + value.slice(selectionEnd));
}

/** A click on the mode leads straight to pasting. The arrow keys keep their place. */
function focusAfterClick(box: HTMLTextAreaElement | null): void {
  if (document.activeElement?.matches('[type=radio]:not(:focus-visible)')) box?.focus();
}

/** The pasted text with its tags highlighted, beside the list of those tags. The query that narrows the rows comes under it. */
export function TextSearch({ table, queryBox }: { table: Table; queryBox: ReactNode }): ReactNode {
  const { text, substring, ignoredTags } = useSearch((state) => state.inText);
  const input = text === '' ? null : { table: refOf(table), text, substring };
  const { data, stale, loading, failure, reload } = useCall('search.inText', input);
  const box = useRef<HTMLTextAreaElement>(null);
  useEffect(() => focusAfterClick(box.current), []);
  const opening = text.slice(0, HIGHLIGHTED_LENGTH);
  const isLong = text.length > opening.length;
  const isOn = data?.tags.map(({ tag }) => !ignoredTags.includes(foldTag(tag))) ?? [];
  const spans = stale ? [] : (data?.spans.filter(({ tag }) => isOn[tag]) ?? []);
  const hasTags = table.fields.some(({ isTagField }) => isTagField);
  return (
    <section
      className="text-search"
      aria-label="Tags in a text"
      data-own-drop
      onDragOver={(event) => event.preventDefault()}
      onDrop={onDrop}
    >
      <div className="input text-box">
        <div className="text-marks" aria-hidden>
          <MarkedText text={`${opening}\n`} spans={spans} />
        </div>
        <textarea
          ref={box}
          aria-label="Text"
          placeholder="Paste a text, or drop a text file here. The rows whose tags appear in it come up below."
          spellCheck={false}
          value={opening}
          readOnly={isLong}
          onChange={({ target }) => setInText({ text: target.value })}
          onPaste={onPaste}
        />
      </div>
      <div className="text-findings">
        <h2 className="section-title row" aria-live="polite">
          {data ? `${plural(data.distinct, 'tag')} found` : 'Tags found'}{' '}
          {loading && <Spinner label="Looking for tags" />}
        </h2>
        {isLong && (
          <p className="muted">All {formatCount(text.length)} characters are searched. The box shows the start.</p>
        )}
        <FailureNote failure={failure} onRetry={reload} />
        {data?.distinct ? (
          <FoundTags found={data} />
        ) : (
          <p className="muted">
            {hasTags ? 'Each can be switched off with a click.' : `${table.label} has no tag field.`}
          </p>
        )}
      </div>
      <div className="row text-controls">
        <SegmentedControl
          label="Tags match as"
          options={MATCHES}
          value={substring ? 'substring' : 'words'}
          onChange={(choice) => setInText({ substring: choice === 'substring' })}
        />
        {queryBox}
        <Button variant="quiet" onPress={() => openText()}>
          Open a file…
        </Button>
        <Button variant="quiet" isDisabled={text === ''} onPress={() => replaceText('')}>
          Clear text
        </Button>
      </div>
    </section>
  );
}
