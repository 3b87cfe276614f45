import type { Fix } from '../../shared/corrections';
import { toFailure } from '../../shared/errors';
import type { Cell, ColumnType, Field } from '../../shared/tables';
import { BLANK_DRAFT, cellOf, type Draft } from '../cells/draft';
import type { BulkFixKind } from '../session/fix-kinds';
import { describeFailure } from '../ui';

/** What the user has entered in the dialog of a fix. Each kind reads its own part. */
export interface FixSettings {
  draft: Draft;
  source: string;
  standIns: Cell[];
  replace: Omit<Extract<Fix, { kind: 'replace' }>, 'kind'>;
  collapse: boolean;
  type: ColumnType | '';
  delimiter: string;
}

export const NO_SETTINGS: FixSettings = {
  draft: BLANK_DRAFT,
  source: '',
  standIns: [],
  replace: { find: '', replacement: '', match: 'part', matchCase: false },
  collapse: false,
  type: '',
  delimiter: ',',
};

/** The typed value, or why it is none. */
export function readValue(field: Field, draft: Draft, zone: string): { cell: Cell; error: string | null } {
  try {
    return { cell: cellOf({ ...field, nullable: true }, draft, zone), error: null };
  } catch (error) {
    return { cell: null, error: describeFailure(toFailure(error)) };
  }
}

/** The fix that the settings describe, or a sentence that says what they lack. */
export function fixOf(kind: BulkFixKind, field: Field, settings: FixSettings, zone: string): Fix | string {
  const { cell, error } = readValue(field, settings.draft, zone);
  if (error) return 'Correct the value to see what would change.';
  const { source, replace, collapse, type, delimiter } = settings;
  switch (kind) {
    case 'fill':
      return cell === null ? 'Enter a value to see what would change.' : { kind, value: cell };
    case 'set':
      return { kind, value: cell };
    case 'fill-from':
      return source === '' ? 'Choose the field to take the values from.' : { kind, source, zone };
    case 'stand-in': {
      const values = cell === null ? settings.standIns : [...settings.standIns, cell];
      return values.length === 0 ? 'Choose or enter a value to see what would change.' : { kind, values };
    }
    case 'replace':
      return replace.find === '' ? 'Enter what to find to see what would change.' : { kind, ...replace };
    case 'trim':
      return { kind, collapse };
    case 'retype':
      return type === '' ? 'Choose a type to see how the values would be read.' : { kind, type, zone, delimiter };
  }
}
