import { useState } from 'react';
import type { CellEdit } from '../../../shared/corrections';
import { originalText } from '../../cells/display';
import { cellOf, type Draft, draftOf } from '../../cells/draft';
import { useZone } from '../../session/preferences';
import { cellIn, problemOf } from '../../session/rows';
import { isEqual } from '../../ui/equal';
import type { EditedCell } from './open-editor';

interface CellDraft {
  draft: Draft;
  setDraft: (draft: Draft) => void;
  isChanged: boolean;
  /** Throws if the draft is no value for the field. */
  read: () => CellEdit;
}

/** What the editors of a cell share: the draft, whether it changed, and the edit that it stands for. */
export function useCellDraft(edit: EditedCell): CellDraft {
  const { table, row, field, typed } = edit;
  const zone = useZone();
  const [stored] = useState(() => startingDraft(edit, zone));
  const [draft, setDraft] = useState(typed === undefined ? stored : { ...stored, text: typed });
  return {
    draft,
    setDraft,
    // Typing a problem's original over it is still an attempt to set the cell.
    isChanged: typed !== undefined || !isEqual(draft, stored),
    read: () => ({
      row: row.key ?? '',
      field: field.name,
      expected: cellIn(table, row, field),
      value: cellOf(field, draft, zone),
    }),
  };
}

/** A problem starts from its original, which is often nearly right. */
function startingDraft({ table, row, field }: EditedCell, zone: string): Draft {
  const draft = draftOf(field.type, cellIn(table, row, field), zone);
  const problem = problemOf(row, field);
  if (!problem || field.type === 'boolean' || field.type === 'text[]') return draft;
  return { ...draft, text: field.type === 'jsonb' ? problem.original : originalText(problem.original) };
}
