import { COLUMN_TYPES, type ColumnType, TYPE_LABELS } from '../../../shared/tables';
import { Select } from '../../ui';
import { defineForm, type OperationForm } from '../dialog/form';
import { NameInput } from '../dialog/inputs';

const TYPES = COLUMN_TYPES.map((type) => ({ value: type, label: TYPE_LABELS[type] }));

export const form: OperationForm = defineForm<{ name: string; type: ColumnType }>({
  id: 'field.add',
  title: 'Add a field',
  explanation: 'It starts unknown in every row. What you put in it stays when you update the table.',
  menu: 'fields',
  position: 10,
  reshapes: true,
  start: () => ({ name: '', type: 'text' }),
  Inputs: ({ settings, onChange }) => (
    <>
      <NameInput label="Name" autoFocus value={settings.name} onChange={(name) => onChange({ name })} />
      <Select label="Type" options={TYPES} value={settings.type} onChange={(type) => onChange({ type })} />
    </>
  ),
  operation: (settings) => ({ kind: 'add-field', ...settings }),
  verb: 'Add',
  summary: null,
  isHarmless: true,
});
