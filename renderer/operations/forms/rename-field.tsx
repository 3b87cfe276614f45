import { defineForm, type OperationForm } from '../dialog/form';
import { NameInput } from '../dialog/inputs';

export const form: OperationForm = defineForm<{ name: string }>({
  id: 'field.rename',
  title: 'Rename field',
  explanation: 'Saved searches and rules follow it, and later files still fill it.',
  menu: 'fields',
  position: 20,
  reshapes: true,
  suits: () => true,
  start: ({ field }) => ({ name: field.name }),
  Inputs: ({ settings, onChange }) => (
    <NameInput label="New name" autoFocus value={settings.name} onChange={(name) => onChange({ name })} />
  ),
  operation: ({ name }, { field }) => ({ kind: 'rename-field', field: field.name, name }),
  verb: 'Rename',
  summary: null,
  isHarmless: true,
});
