import { type ReactNode, useEffect } from 'react';
import type { KeyPath } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { FailureNote, Select } from '../../ui';
import { isEqual } from '../../ui/equal';
import { defineForm, type FormContext, freeFieldName, type InputsProps, type OperationForm } from '../dialog/form';
import { NameInput } from '../dialog/inputs';

interface Settings {
  /** Null until the field's paths are known. */
  path: KeyPath | null;
  /** Null until it is typed. The path's last key serves meanwhile. */
  name: string | null;
}

function nameOf({ path, name }: Settings, { table, field }: FormContext): string {
  return name ?? (path ? freeFieldName(table, path.at(-1) || field.name) : '');
}

function Inputs(props: InputsProps<Settings>): ReactNode {
  const { table, field, settings, onChange } = props;
  const { data, stale, failure, reload } = useCall('fix.paths', { table: refOf(table), field: field.name });
  const found = (!stale && data) || [];
  useEffect(() => {
    if (!settings.path && found[0]) onChange({ path: found[0].path });
  });
  // A path that was chosen in a record may be in none of the rows that were sampled.
  const isListed = found.some(({ path }) => isEqual(path, settings.path));
  const paths = settings.path && !isListed ? [{ path: settings.path, examples: [] }, ...found] : found;
  const options = paths.map(({ path, examples }) => ({
    value: JSON.stringify(path),
    label: `${path.join('.') || 'The values themselves'}${examples.length > 0 ? ` (${examples.join(', ')})` : ''}`,
  }));
  return (
    <>
      <div className="side-by-side">
        <Select
          label="Value inside it"
          autoFocus
          options={options.length > 0 ? options : [{ value: 'null', label: data && !stale ? 'None' : 'Looking…' }]}
          value={JSON.stringify(settings.path)}
          onChange={(path) => onChange({ path: JSON.parse(path) })}
        />
        <NameInput
          label="Name of the new field"
          value={nameOf(settings, props)}
          onChange={(name) => onChange({ name })}
        />
      </div>
      <FailureNote failure={failure} onRetry={reload} />
    </>
  );
}

export const form: OperationForm = defineForm<Settings>({
  id: 'field.extract',
  title: 'Extract a nested value',
  explanation: 'It becomes a field of its own. Texts from a list become tags.',
  menu: 'fields',
  position: 50,
  reshapes: true,
  rule: 'ticked',
  suits: ({ type }) => type === 'jsonb',
  unsuited: 'This table has no nested values.',
  start: ({ path }) => ({ path: path ?? null, name: null }),
  Inputs,
  operation: (settings, context) =>
    settings.path
      ? { kind: 'extract', field: context.field.name, path: settings.path, name: nameOf(settings, context) }
      : 'Choose a value inside the field.',
  verb: 'Extract',
  summary: ({ count }) => `${plural(count, 'row')} will get a value.`,
  isHarmless: true,
});
