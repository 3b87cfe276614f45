import { plural } from '../../../shared/wording';
import { defineForm, isEditable, type OperationForm } from '../dialog/form';

export const form: OperationForm = defineForm({
  id: 'fix.revert',
  title: 'Revert corrections',
  explanation: 'Each corrected cell gets back what the file said.',
  menu: 'fix',
  position: 100,
  suits: isEditable,
  start: () => ({}),
  operation: (_, { field }) => ({ kind: 'revert', field: field.name }),
  summary: ({ count }) =>
    count > 0 ? `${plural(count, 'cell')} will be reverted.` : 'None of these cells is corrected.',
});
