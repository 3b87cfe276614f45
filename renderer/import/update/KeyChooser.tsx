import { Check, ChevronDown, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ImportPreview } from '../../../shared/imports';
import type { KeyFit } from '../../../shared/updates';
import { formatCount, plural } from '../../../shared/wording';
import { Button, classes, Menu } from '../../ui';

interface KeyChooserProps {
  preview: ImportPreview;
  /** Several fields have commas between them. Empty while there is none. */
  chosen: string;
  fit: KeyFit | null | undefined;
  onChange: (key: string) => void;
}

function Fit({ fit: { unusable, matched }, records }: { fit: KeyFit; records: number }): ReactNode {
  const isGood = unusable === 0 && matched > 0;
  const Icon = isGood ? Check : TriangleAlert;
  const uniqueness =
    unusable === 0
      ? 'Unique'
      : `${plural(unusable, 'record repeats', 'records repeat')} it or ${unusable === 1 ? 'lacks' : 'lack'} it`;
  return (
    <span className={classes('key-fit', isGood ? 'good' : 'doubtful')} role="status">
      <Icon size={14} aria-hidden /> {uniqueness}, and {formatCount(matched)} of {formatCount(records)} match a row
    </span>
  );
}

/** The field or fields by which records are matched to rows, and how well they do that. */
export function KeyChooser({ preview, chosen, fit, onChange }: KeyChooserProps): ReactNode {
  const columns = preview.fields
    .filter(({ skip, target }) => !skip && target !== 'new' && target !== 'none')
    .map(({ column }) => column);
  const parts = columns.includes(chosen) ? [chosen] : chosen.split(',').filter(Boolean);
  const others = columns.filter((column) => !parts.includes(column));
  const shown = parts.join(' + ') || 'Choose the key…';
  return (
    <>
      <span aria-hidden>Matched by</span>
      <Menu
        entries={[...new Set([...columns, ...parts])].map((column) => ({
          label: column,
          isChecked: parts.includes(column),
          onAction: () => onChange(column),
        }))}
      >
        <Button aria-label={`Key: ${shown}`} className="key-chooser">
          <span className="truncate">{shown}</span> <ChevronDown size={14} aria-hidden />
        </Button>
      </Menu>
      {parts.length > 0 && others.length > 0 && (
        <Menu
          entries={others.map((column) => ({ label: column, onAction: () => onChange([...parts, column].join(',')) }))}
        >
          <Button variant="link" aria-label="Match by one more field">
            and…
          </Button>
        </Menu>
      )}
      {fit && <Fit fit={fit} records={preview.records} />}
    </>
  );
}
