import { memo, type NamedExoticComponent, type ReactNode, useRef } from 'react';
import type { Conversion, FieldChoice, ImportPreview, PreviewField } from '../../shared/imports';
import { COLUMN_TYPES, type FieldType, TYPE_LABELS } from '../../shared/tables';
import { Checkbox, classes, type Option, PartsBar, Select, TextField } from '../ui';
import { isEqual } from '../ui/equal';
import { Conversions, Examples } from './Examples';
import { chooseForFields } from './store';
import { describeCounts } from './wording';

interface FieldRowProps {
  field: PreviewField;
  /** What the user has asked for. It is shown at once, before the preview catches up. */
  choice: FieldChoice | undefined;
  existing: ImportPreview['existing'];
}

const TYPES: Option<FieldType>[] = COLUMN_TYPES.map((type) => ({ value: type, label: TYPE_LABELS[type] }));
const TARGET_NOTES = { new: 'new column', widened: 'widens the column', none: 'no column for it', existing: '' };

function Row({ field, choice, existing }: FieldRowProps): ReactNode {
  const { key, counts } = field;
  const change = (change: FieldChoice): void => chooseForFields([field.id], change);
  const skip = choice?.skip ?? field.skip;
  const column = choice?.column ?? field.column;
  const isForeign = existing !== null && !existing.own;
  const ownNote = field.isAddedTags ? 'added for searching' : field.isSuggested && 'converted for you';
  const note = (existing && TARGET_NOTES[field.target]) || ownNote;
  const row = useRef<HTMLTableRowElement>(null);
  function convert(conversion: Conversion | null): void {
    // The pressed offer is about to go, and the focus should stay in its row.
    row.current?.querySelector('input')?.focus();
    change({ conversion, type: undefined });
  }
  return (
    <tr ref={row} className={classes(skip && 'skipped')}>
      <td>
        <Checkbox aria-label={`Import ${key}`} isSelected={!skip} onChange={(keep) => change({ skip: !keep })} />
      </td>
      <th scope="row" title={key}>
        <div className="truncate muted">{key || '(empty key)'}</div>
        {note && !skip && <div className="small import-target">{note}</div>}
      </th>
      <td>
        {isForeign ? (
          <Select
            label={`Column for ${key}`}
            hideLabel
            isDisabled={skip}
            options={[
              { value: '', label: 'Choose a column…', isDisabled: true },
              ...existing.columns.map((name) => ({ value: name, label: name })),
            ]}
            value={existing.columns.includes(column) ? column : ''}
            onChange={(column) => change({ column })}
          />
        ) : (
          <TextField
            label={`Column for ${key}`}
            hideLabel
            isDisabled={skip}
            value={column}
            onChange={(column) => change({ column })}
          />
        )}
      </td>
      <td>
        <Select
          label={`Type of ${key}`}
          hideLabel
          isDisabled={skip || isForeign}
          options={field.type === 'other' ? [...TYPES, { value: 'other', label: TYPE_LABELS.other }] : TYPES}
          value={choice?.type ?? field.type}
          onChange={(type) =>
            type !== 'other' && change({ type, ...(field.conversion && !field.isSuggested && { conversion: null }) })
          }
        />
      </td>
      <td>
        <PartsBar parts={{ known: counts.known, problems: counts.misfits, unknown: counts.nulls + counts.missing }} />
        <div className="small muted import-counts">{skip ? 'left out' : describeCounts(counts)}</div>
      </td>
      <td>
        <div className="import-examples">
          <Examples examples={field.examples} />
          {!skip && <Conversions field={field} onChange={convert} />}
        </div>
      </td>
    </tr>
  );
}

/** Each preview is a new object, so rows are compared by value. */
export const FieldRow: NamedExoticComponent<FieldRowProps> = memo(Row, isEqual);
