import { useState } from 'react';
import type { Cell } from '../../../shared/tables';
import { originalText } from '../../cells/display';
import { cellOf, type Draft, draftOf } from '../../cells/draft';
import { useZone } from '../../session/preferences';
import { cellIn, problemOf } from '../../session/rows';
import { saveCells } from '../../session/writes';
import { describeFailure, showFailure, useAction } from '../../ui';
import { isEqual } from '../../ui/equal';
import { closeEditor, type EditedCell, isOpen } from './open-editor';

interface CellDraft {
  /** To be spread over a `ValueEditor`. */
  editor: { draft: Draft; onChange: (draft: Draft) => void; error: string | null; takeFocus: 'select' | 'end' };
  isChanged: boolean;
  pending: boolean;
  /** Throws if the draft is no value for the field. */
  read: () => Cell;
  write: (value: Cell) => Promise<void>;
  /** Runs a write. If it fails, the editor says why and keeps what was typed. */
  attempt: (work: () => unknown) => Promise<void>;
  /** For a press outside the editor: closes it if nothing was changed, and otherwise saves first. */
  leave: (save: () => Promise<void>) => boolean;
}

/** What the editors of a cell share: the draft, whether it changed, and the write. */
export function useCellDraft(edit: EditedCell): CellDraft {
  const { table, row, field, typed } = edit;
  const zone = useZone();
  const [stored] = useState(() => startingDraft(edit, zone));
  const [draft, setDraft] = useState(() => (typed === undefined ? stored : typedOver(edit, stored, typed)));
  const { run, pending, failure, clearFailure } = useAction();
  const isChanged = !isEqual(draft, stored);

  function onChange(next: Draft): void {
    clearFailure();
    setDraft(next);
  }
  function attempt(work: () => unknown): Promise<void> {
    return run(async () => {
      try {
        await work();
      } catch (error) {
        if (isOpen(edit)) throw error;
        // The user left before the answer came, and must still learn that nothing was saved.
        showFailure(error);
      }
    });
  }
  function leave(save: () => Promise<void>): boolean {
    if (pending) return false;
    if (isChanged) void attempt(() => save().then(() => isOpen(edit) && closeEditor()));
    else closeEditor({ refocus: false });
    return !isChanged;
  }
  const error = failure && describeFailure(failure);
  return {
    editor: { draft, onChange, error, takeFocus: typed === undefined ? 'select' : 'end' },
    isChanged,
    pending,
    read: () => cellOf(field, draft, zone),
    write: (value) =>
      saveCells(table, [{ row: row.key ?? '', field: field.name, expected: cellIn(table, row, field), value }]),
    attempt,
    leave,
  };
}

/** A problem starts from its original, which is often nearly right. */
function startingDraft({ table, row, field }: EditedCell, zone: string): Draft {
  const draft = draftOf(field.type, cellIn(table, row, field), zone);
  const problem = problemOf(row, field);
  if (!problem || field.type === 'boolean' || field.type === 'text[]') return draft;
  return { ...draft, text: field.type === 'jsonb' ? problem.original : originalText(problem.original) };
}

function typedOver({ field }: EditedCell, stored: Draft, typed: string): Draft {
  if (field.type !== 'boolean') return { ...stored, text: typed };
  const text = /[yt1]/i.test(typed) ? 'true' : /[nf0]/i.test(typed) ? 'false' : stored.text;
  return { ...stored, text };
}
