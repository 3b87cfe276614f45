import { BLANK_DRAFT } from '../../cells/draft';
import { canBeUnknown, defineForm, type OperationForm } from '../dialog/form';
import { CORRECT_THE_VALUE, readValue, ValueInput } from '../dialog/inputs';

export const form: OperationForm = defineForm({
  id: 'fix.fill',
  title: 'Fill unknown cells',
  explanation: 'Known values stay, and so do cells with a problem.',
  menu: 'fix',
  position: 10,
  rule: 'offered',
  suits: canBeUnknown,
  start: () => ({ draft: BLANK_DRAFT }),
  Inputs: ValueInput,
  operation({ draft }, context) {
    const { cell, error } = readValue(draft, context);
    if (error) return CORRECT_THE_VALUE;
    if (cell === null) return 'Enter a value to see what would change.';
    return { kind: 'fill', field: context.field.name, value: cell };
  },
});
