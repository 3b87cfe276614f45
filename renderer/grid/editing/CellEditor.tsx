import { Lock } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';
import { CellValue } from '../../cells/CellValue';
import { draftOf } from '../../cells/draft';
import { useZone } from '../../session/preferences';
import { cellIn, problemOf, whyLocked } from '../../session/rows';
import { moveFrom } from '../cursor/moves';
import { Floating } from './Floating';
import { GapForm } from './GapForm';
import { closeEditor, type EditedCell, useEditing } from './open-editor';
import { ValueForm } from './ValueForm';
import './cell-card.css';

/** The open editor, if there is one. */
export function CellEditor(): ReactNode {
  const edit = useEditing((state) => state.edit);
  if (!edit) return null;
  const locked = whyLocked(edit.table, edit.field);
  if (locked) return <Viewer key={edit.id} edit={edit} reason={locked} />;
  // Someone who types over a problem is going down a column, and the next value is not meant for the next problem.
  const isOpenedProblem = edit.typed === undefined && problemOf(edit.row, edit.field);
  const walk = edit.walk ?? (isOpenedProblem && { part: 'problems' });
  return walk ? <GapForm key={edit.id} edit={edit} walk={walk} /> : <ValueForm key={edit.id} edit={edit} />;
}

/** The whole of a value that cannot be edited, and why it cannot. */
function Viewer({ edit: { table, row, field, position }, reason }: { edit: EditedCell; reason: string }): ReactNode {
  const cell = cellIn(table, row, field);
  const { text, tags } = draftOf(field.type, cell, useZone());
  function leave(): boolean {
    closeEditor({ refocus: false });
    return true;
  }
  /** These move on as they do from any editor, so that the values after this cell's still land in theirs. */
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' && event.key !== 'Tab') return;
    event.preventDefault();
    leave();
    moveFrom(position, event.key === 'Enter' ? 'down' : event.shiftKey ? 'previous' : 'next');
  }
  return (
    <Floating label={field.name} position={position} beside width={360} onEscape={closeEditor} onLeave={leave}>
      <div className="gap-form value-editor">
        {!cell?.length && <CellValue type={field.type} cell={cell} problem={problemOf(row, field)} />}
        <textarea
          ref={(box) => box?.focus()}
          className={cell?.length ? 'input' : 'visually-hidden'}
          aria-label={field.name}
          readOnly
          onKeyDown={onKeyDown}
          value={text || tags.join('\n')}
        />
        <p className="row muted">
          <Lock size={13} aria-hidden /> {reason}
        </p>
      </div>
    </Floating>
  );
}
