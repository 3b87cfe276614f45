import type { ReactNode } from 'react';
import type { Cell } from '../../shared/tables';
import { CellValue } from '../cells/CellValue';
import { type OverwriteQuestion, useOverwriteQuestion } from '../session/changed-cells';
import { useTables } from '../session/tables';
import { Button, Dialog } from '../ui';
import { Listing } from '../ui/Listing';

const WORDING: Record<
  OverwriteQuestion['action'],
  { expected: string; note: string; keep: string; overwrite: string }
> = {
  edit: {
    expected: 'You saw',
    note: 'Your value has not been saved. If you overwrite, Undo brings the present value back.',
    keep: 'Keep the present value',
    overwrite: 'Overwrite with mine',
  },
  undo: {
    expected: 'In the history',
    note: 'Nothing has been undone. If you undo anyway, Redo brings the present values back.',
    keep: 'Keep things as they are',
    overwrite: 'Undo anyway',
  },
  redo: {
    expected: 'In the history',
    note: 'Nothing has been redone. If you redo anyway, Undo brings the present values back.',
    keep: 'Keep things as they are',
    overwrite: 'Redo anyway',
  },
};

/** Asks whether to write over cells that someone else has changed, whenever a write stops at some. */
export function ChangedCellsDialog(): ReactNode {
  const table = useTables((state) => state.current);
  const question = useOverwriteQuestion();
  if (!question) return null;
  const { action, message, cells, decide } = question;
  const wording = WORDING[action];
  // An edit cannot bring a row back, and nothing takes a key from the row that has it.
  const isStuck = cells.some(({ field, found }) => field === '' && (action === 'edit' || found === 'a row'));
  const value = (field: string, cell: Cell | undefined): ReactNode => {
    const type = table?.fields.find(({ name }) => name === field)?.type ?? 'text';
    return <td>{cell !== undefined && <CellValue type={type} cell={cell} />}</td>;
  };
  return (
    <Dialog
      title="This has changed in the meantime"
      subtitle={message}
      size="medium"
      onClose={() => decide(false)}
      footer={
        <>
          {!isStuck && <Button onPress={() => decide(true)}>{wording.overwrite}</Button>}
          <Button variant="primary" autoFocus onPress={() => decide(false)}>
            {isStuck ? 'Close' : wording.keep}
          </Button>
        </>
      }
    >
      {cells.length > 0 && (
        <Listing label="Changed cells" className="changed-cells">
          <thead>
            <tr>
              <th className="key">Row</th>
              <th>Field</th>
              <th>{wording.expected}</th>
              <th>There now</th>
              {action === 'edit' && <th>Yours</th>}
            </tr>
          </thead>
          <tbody>
            {cells.map(({ row, field, expected, found, mine }) => (
              <tr key={`${row} ${field}`}>
                <td className="key">{row}</td>
                <td>{field}</td>
                {value(field, expected)}
                {value(field, found)}
                {action === 'edit' && value(field, mine)}
              </tr>
            ))}
          </tbody>
        </Listing>
      )}
      <p className="muted">{isStuck ? 'Nothing was written.' : wording.note}</p>
    </Dialog>
  );
}
