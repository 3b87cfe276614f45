import type { CustomCellRendererProps } from 'ag-grid-react';
import { CircleAlert } from 'lucide-react';
import { type MouseEvent, type ReactNode, useRef } from 'react';
import { foldTag } from '../../../shared/query/fold';
import type { Row } from '../../../shared/rows';
import { type Field, isNumberType, type Table } from '../../../shared/tables';
import { CellValue } from '../../cells/CellValue';
import { CorrectionMark } from '../../cells/CorrectionMark';
import { isInRange, rangeOf, useGrid } from '../../session/grid';
import { rowAt, useResults } from '../../session/results';
import { cellIn, correctionOf, problemOf, rowNumber } from '../../session/rows';
import { toggleTag } from '../../session/search';
import { isSelected, selectThrough, toggleRows } from '../../session/selection';
import { failureOfCell, useUnsaved } from '../../session/unsaved';
import { classes } from '../../ui';

export interface ColumnParams {
  field: Field;
  /** Among the columns that are shown. */
  shownAt: number;
}

interface RowOfCell {
  table: Table | undefined;
  index: number;
  row: Row | undefined;
  selected: boolean;
}

function useRow({ node }: CustomCellRendererProps): RowOfCell {
  const index = node.rowIndex ?? 0;
  // While a search finds nothing the rows are out of sight. They keep their contents, which are cheaper to change than
  // to make anew when the next keystroke finds rows again.
  const table = useResults(({ shown }) => shown?.table);
  const last = useRef<{ table?: Table; row?: Row }>({});
  const row = useResults((results) =>
    results.extent === 0 && results.shown?.table === last.current.table ? last.current.row : rowAt(index, results),
  );
  last.current = { table, row };
  return { table, index, row, selected: useGrid(({ selectedKeys }) => isSelected(selectedKeys, row)) };
}

export function FieldCell(props: CustomCellRendererProps & ColumnParams): ReactNode {
  const { field, shownAt } = props;
  const { table, index, row, selected } = useRow(props);
  const marked = useGrid((grid) => grid.anchor !== null && isInRange(rangeOf(grid), { index, column: shownAt }));
  const isAwaited = useResults(({ extent }) => !row && index < extent);
  const unsaved = useUnsaved(() => table && row && failureOfCell(table, row, field.name));
  const problem = row && problemOf(row, field);
  function onTagClick(tag: string, event: MouseEvent): void {
    if (!event.shiftKey) toggleTag(tag, { field: field.name, exclude: event.altKey || event.ctrlKey || event.metaKey });
  }
  const correction = row && correctionOf(row, field);
  return (
    <div
      className={classes(
        'cell',
        isNumberType(field.type) && 'right',
        problem && 'problem',
        unsaved && 'unsaved',
        (selected || marked) && 'marked',
      )}
    >
      {unsaved && <CircleAlert size={13} role="img" aria-label="Not saved:" />}
      {correction && <CorrectionMark correction={correction} />}
      {table && row ? (
        <CellValue
          type={field.type}
          field={field.name}
          cell={cellIn(table, row, field)}
          problem={problem}
          matchedTags={row.matchedTags}
          onTagClick={onTagClick}
        />
      ) : (
        isAwaited && <span className="skeleton" />
      )}
    </div>
  );
}

export function MatchedCell(props: CustomCellRendererProps): ReactNode {
  const { row, selected } = useRow(props);
  return (
    <div className={classes('cell matched-cell', selected && 'marked')}>
      {row && <span className="muted numeric">{new Set(row.matchedTags.map(foldTag)).size}</span>}
      {row && <CellValue type="text[]" cell={row.matchedTags} matchedTags={row.matchedTags} />}
    </div>
  );
}

export function RowNumberCell(props: CustomCellRendererProps): ReactNode {
  const { table, index, row, selected } = useRow(props);
  if (!row || !table) return null;
  const number = rowNumber(table, row, index);
  return (
    <div className={classes('cell row-number muted numeric', selected && 'marked')}>
      <span className="truncate">{number}</span>
      {row.key !== null && (
        <input
          type="checkbox"
          aria-label={`Select row ${number}`}
          tabIndex={-1}
          checked={selected}
          readOnly
          onClick={(event) => (event.shiftKey ? selectThrough(index) : toggleRows(index, index))}
        />
      )}
    </div>
  );
}
