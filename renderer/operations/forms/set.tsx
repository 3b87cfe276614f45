import { BLANK_DRAFT } from '../../cells/draft';
import { defineForm, isEditable, type OperationForm } from '../dialog/form';
import { CORRECT_THE_VALUE, readValue, ValueInput } from '../dialog/inputs';

export const form: OperationForm = defineForm({
  id: 'fix.set',
  title: 'Set to one value',
  explanation: 'Every cell gets this value, whatever it holds now.',
  menu: 'fix',
  position: 40,
  rule: 'offered',
  suits: isEditable,
  start: () => ({ draft: BLANK_DRAFT }),
  Inputs: ValueInput,
  operation({ draft }, context) {
    const { cell, error } = readValue(draft, context);
    return error ? CORRECT_THE_VALUE : { kind: 'set', field: context.field.name, value: cell };
  },
});
