import type { KeyboardEvent, ReactNode } from 'react';
import type { Conflict, ConflictSide, FileValue } from '../../shared/originals';
import { Button } from '../ui';
import { Listing } from '../ui/Listing';
import { useDrawn } from '../ui/useDrawn';
import { CellValue } from './CellValue';
import { ChangedValue } from './ChangedValue';
import './conflict-table.css';

/** A value of a file, which may be one that did not fit. What the `other` value lacks stands out. */
export function FileValueText({ value, other }: { value: FileValue; other?: FileValue }): ReactNode {
  if (value.misfit !== null) {
    return (
      <CellValue
        type={value.type}
        cell={null}
        problem={{ original: value.misfit, reason: 'It does not fit the field.' }}
      />
    );
  }
  return other ? <ChangedValue value={value} other={other} /> : <CellValue type={value.type} cell={value.cell} />;
}

interface ConflictTableProps {
  conflicts: readonly Conflict[];
  /** The side that has been chosen for a conflict that is still listed. */
  sideOf?: (conflict: Conflict) => ConflictSide | undefined;
  onChoose: (conflict: Conflict, side: ConflictSide) => void;
  isDisabled?: boolean;
  autoFocus?: boolean;
}

const SIDES: { side: ConflictSide; label: string; key: string }[] = [
  { side: 'mine', label: 'Keep mine', key: 'k' },
  { side: 'file', label: "Take the file's", key: 't' },
];

/** Moves the focus to the button of the same side in the row below or above, if there is one. */
function stepFrom(button: HTMLElement, rows: 1 | -1): boolean {
  const row = button.closest('tr');
  const next = rows === 1 ? row?.nextElementSibling : row?.previousElementSibling;
  const target = next?.querySelector<HTMLElement>(`[data-side=${button.dataset.side}]`);
  target?.focus();
  return Boolean(target);
}

/** Conflicts, one a row, to be settled by mouse or by keyboard: K keeps, T takes, and the arrows move. */
export function ConflictTable({ conflicts, sideOf, onChoose, isDisabled, autoFocus }: ConflictTableProps): ReactNode {
  function choose(conflict: Conflict, side: ConflictSide, button: Element): void {
    if (button instanceof HTMLElement && !stepFrom(button, 1) && !sideOf) stepFrom(button, -1);
    onChoose(conflict, side);
  }
  function onKeyDown(event: KeyboardEvent, conflict: Conflict): void {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    if (!(target instanceof HTMLElement) || ctrlKey || metaKey || altKey) return;
    const chosen = SIDES.find((each) => each.key === key.toLowerCase());
    if (chosen) choose(conflict, chosen.side, target);
    else if (key === 'ArrowDown' || key === 'ArrowUp') stepFrom(target, key === 'ArrowDown' ? 1 : -1);
    else return;
    event.preventDefault();
  }
  const { drawn, onScroll } = useDrawn(conflicts);
  return (
    <Listing label="Conflicts" className="conflict-table" onScroll={onScroll}>
      <thead>
        <tr>
          <th scope="col">Row</th>
          <th scope="col">Field</th>
          <th scope="col">The file had</th>
          <th scope="col">Yours</th>
          <th scope="col">The file has now</th>
          <th scope="col" className="conflict-sides">
            Keys: K keeps, T takes
          </th>
        </tr>
      </thead>
      <tbody>
        {drawn.map((conflict, index) => (
          <tr key={JSON.stringify([conflict.row, conflict.field])} onKeyDown={(event) => onKeyDown(event, conflict)}>
            <th scope="row" title={conflict.title}>
              {conflict.title}
            </th>
            <td className="muted">{conflict.field}</td>
            <td className="muted">
              <FileValueText value={conflict.original} />
            </td>
            <td>
              <FileValueText value={conflict.mine} other={conflict.file} />
            </td>
            <td>
              <FileValueText value={conflict.file} other={conflict.mine} />
            </td>
            <td className="conflict-sides">
              {SIDES.map(({ side, label }) => (
                <Button
                  key={side}
                  data-side={side}
                  aria-pressed={sideOf && sideOf(conflict) === side}
                  isDisabled={isDisabled}
                  autoFocus={autoFocus && index === 0 && side === 'mine'}
                  onPress={({ target }) => choose(conflict, side, target)}
                >
                  {label}
                </Button>
              ))}
            </td>
          </tr>
        ))}
      </tbody>
    </Listing>
  );
}
