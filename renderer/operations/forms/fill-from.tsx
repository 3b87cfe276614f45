import { Select } from '../../ui';
import { canBeUnknown, defineForm, type OperationForm } from '../dialog/form';
import { fieldOptions } from '../dialog/inputs';

export const form: OperationForm = defineForm<{ source: string }>({
  id: 'fix.fill-from',
  title: 'Fill from another field',
  explanation: 'Each unknown cell gets the value that its row has in another field.',
  menu: 'fix',
  position: 20,
  rule: 'offered',
  suits: (field, table) => canBeUnknown(field) && table.fields.length > 1,
  start: () => ({ source: '' }),
  Inputs: ({ table, field, settings, onChange }) => (
    <Select
      label="Take the values from"
      autoFocus
      options={fieldOptions(table.fields.filter(({ name }) => name !== field.name))}
      value={settings.source}
      onChange={(source) => onChange({ source })}
    />
  ),
  operation: ({ source }, { field, zone }) =>
    source === ''
      ? 'Choose the field to take the values from.'
      : { kind: 'fill-from', field: field.name, source, zone },
});
