import type { ReactNode } from 'react';
import type { Scope } from '../../shared/corrections';
import { type Cell, COLUMN_TYPES, type Field, type Table, TYPE_LABELS } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { CellValue } from '../cells/CellValue';
import { ValueEditor } from '../cells/ValueEditor';
import type { BulkFixKind } from '../session/fix-kinds';
import { useZone } from '../session/preferences';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { Checkbox, FailureNote, SegmentedControl, Select, Spinner, TextField } from '../ui';
import { isEqual } from '../ui/equal';
import { type FixSettings, readValue } from './fix-settings';

interface FormProps {
  table: Table;
  field: Field;
  scope: Scope;
  settings: FixSettings;
  onChange: (changed: Partial<FixSettings>) => void;
}

function ValueForm({ field, settings, onChange, label = 'Value' }: FormProps & { label?: string }): ReactNode {
  const { error } = readValue(field, settings.draft, useZone());
  return (
    <ValueEditor
      field={field}
      label={label}
      takeFocus="end"
      draft={settings.draft}
      onChange={(draft) => onChange({ draft })}
      error={error}
    />
  );
}

function SourceForm({ table, field, settings, onChange }: FormProps): ReactNode {
  const others = table.fields
    .filter(({ name }) => name !== field.name)
    .map(({ name, type }) => ({ value: name, label: `${name} (${TYPE_LABELS[type].toLowerCase()})` }));
  return (
    <Select
      label="Take the values from"
      autoFocus
      options={[{ value: '', label: 'Choose a field', isDisabled: true }, ...others]}
      value={settings.source}
      onChange={(source) => onChange({ source })}
    />
  );
}

function StandInForm(props: FormProps): ReactNode {
  const { table, field, scope, settings, onChange } = props;
  const { data, stale, failure, reload } = useCall('fix.standIns', { table: refOf(table), field: field.name, scope });
  const likely = stale ? undefined : data;
  const without = (value: Cell): Cell[] => settings.standIns.filter((chosen) => !isEqual(chosen, value));
  return (
    <>
      <fieldset className="stand-ins">
        <legend className="field-label">Likely stand-ins</legend>
        {!likely && !failure && <Spinner />}
        {likely?.length === 0 && <span className="muted">None of the usual ones is in these rows.</span>}
        {likely?.map(({ value, count }) => (
          <Checkbox
            key={JSON.stringify(value)}
            isSelected={without(value).length < settings.standIns.length}
            onChange={(isOn) => onChange({ standIns: isOn ? [...without(value), value] : without(value) })}
          >
            <CellValue type={field.type} cell={value} /> <span className="muted">in {plural(count, 'row')}</span>
          </Checkbox>
        ))}
      </fieldset>
      <FailureNote failure={failure} onRetry={reload} />
      <ValueForm {...props} label="Another value" />
    </>
  );
}

function ReplaceForm({ settings: { replace }, onChange }: FormProps): ReactNode {
  const change = (changed: Partial<typeof replace>): void => onChange({ replace: { ...replace, ...changed } });
  const isPattern = replace.match === 'pattern';
  return (
    <>
      <div className="side-by-side">
        <TextField
          label="Find"
          autoFocus
          value={replace.find}
          onChange={(find) => change({ find })}
          description={isPattern && String.raw`A regular expression, such as (\d+) kg`}
        />
        <TextField
          label="Replace with"
          placeholder="nothing"
          value={replace.replacement}
          onChange={(replacement) => change({ replacement })}
          description={isPattern && '$1 is what the first brackets matched'}
        />
      </div>
      <div className="row">
        <SegmentedControl
          label="What must match"
          options={[
            { value: 'part', label: 'Any part' },
            { value: 'whole', label: 'Whole value' },
            { value: 'pattern', label: 'Pattern' },
          ]}
          value={replace.match}
          onChange={(match) => change({ match })}
        />
        <Checkbox isSelected={replace.matchCase} onChange={(matchCase) => change({ matchCase })}>
          Match case
        </Checkbox>
      </div>
    </>
  );
}

function TrimForm({ settings, onChange }: FormProps): ReactNode {
  return (
    <Checkbox isSelected={settings.collapse} onChange={(collapse) => onChange({ collapse })}>
      Also turn each run of spaces inside into one space
    </Checkbox>
  );
}

function TypeForm({ field, settings, onChange }: FormProps): ReactNode {
  const zone = useZone();
  const types = COLUMN_TYPES.filter((type) => type !== field.sqlType);
  return (
    <>
      <div className="side-by-side">
        <Select
          label={`From ${TYPE_LABELS[field.type].toLowerCase()} to`}
          autoFocus
          options={[
            { value: '', label: 'Choose a type', isDisabled: true },
            ...types.map((type) => ({ value: type, label: TYPE_LABELS[type] })),
          ]}
          value={settings.type}
          onChange={(type) => onChange({ type })}
        />
        {settings.type === 'text[]' && (field.type === 'text' || field.type === 'jsonb') && (
          <TextField
            label="Split at"
            placeholder="nothing: each text is one tag"
            value={settings.delimiter}
            onChange={(delimiter) => onChange({ delimiter })}
          />
        )}
      </div>
      {settings.type !== '' && [field.type, settings.type].includes('timestamptz') && (
        <p className="muted">A time without an offset is one on the clocks of {zone}, the display zone.</p>
      )}
    </>
  );
}

export const FIX_FORMS: Record<BulkFixKind, (props: FormProps) => ReactNode> = {
  fill: ValueForm,
  set: ValueForm,
  'fill-from': SourceForm,
  'stand-in': StandInForm,
  replace: ReplaceForm,
  trim: TrimForm,
  retype: TypeForm,
};
