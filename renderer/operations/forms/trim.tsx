import { Checkbox } from '../../ui';
import { defineForm, holdsText, type OperationForm } from '../dialog/form';

export const form: OperationForm = defineForm<{ collapse: boolean }>({
  id: 'fix.trim',
  title: 'Trim spaces',
  explanation: 'Removes spaces, tabs and line breaks from both ends.',
  menu: 'fix',
  position: 70,
  rule: 'offered',
  suits: holdsText,
  start: ({ earlier }) => earlier ?? { collapse: false },
  Inputs: ({ settings, onChange }) => (
    <Checkbox isSelected={settings.collapse} onChange={(collapse) => onChange({ collapse })}>
      Also turn each run of spaces inside into one space
    </Checkbox>
  ),
  operation: ({ collapse }, { field }) => ({ kind: 'trim', field: field.name, collapse }),
});
