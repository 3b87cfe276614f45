import { plural } from '../../../shared/wording';
import { defineForm, type OperationForm } from '../dialog/form';

export const form: OperationForm = defineForm({
  id: 'field.delete',
  title: 'Delete field',
  explanation: 'Later files no longer bring it back. Undo does, with its values and problems.',
  menu: 'fields',
  position: 60,
  reshapes: true,
  suits: (_, table) => table.fields.length > 1,
  unsuited: 'The only field cannot be deleted.',
  start: () => ({}),
  operation: (_, { field }) => ({ kind: 'delete-field', field: field.name }),
  verb: 'Delete',
  summary: ({ count }) => (count > 0 ? `${plural(count, 'value')} will go with it.` : 'It holds no values.'),
  isDanger: true,
});
