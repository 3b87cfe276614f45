import type { ReactNode } from 'react';
import { plural } from '../../../shared/wording';
import { Select } from '../../ui';
import { defineForm, freeFieldName, type InputsProps, type OperationForm } from '../dialog/form';
import { fieldOptions, GrowingList, NameInput, SeparatorInput } from '../dialog/inputs';

interface Settings {
  name: string;
  separator: string;
  fields: string[];
}

function Inputs({ table, settings: { name, separator, fields }, onChange }: InputsProps<Settings>): ReactNode {
  return (
    <>
      <div className="side-by-side">
        <NameInput label="Name of the new field" autoFocus value={name} onChange={(name) => onChange({ name })} />
        <SeparatorInput label="Between the parts" value={separator} onChange={(separator) => onChange({ separator })} />
      </div>
      <GrowingList noun="part" items={fields} newItem="" onChange={(fields) => onChange({ fields })}>
        {(field, position, change) => (
          <Select label={`Part ${position + 1}`} options={fieldOptions(table.fields)} value={field} onChange={change} />
        )}
      </GrowingList>
    </>
  );
}

export const form: OperationForm = defineForm<Settings>({
  id: 'field.combine',
  title: 'Combine fields',
  explanation: 'Their values are joined into a new field of text. Unknown parts are left out.',
  menu: 'fields',
  position: 40,
  reshapes: true,
  rule: 'ticked',
  suits: (_, table) => table.fields.length > 1,
  unsuited: 'It takes two fields.',
  choosesFields: true,
  start({ table, field }) {
    const next = table.fields[table.fields.indexOf(field) + 1];
    return { name: freeFieldName(table, 'combined'), separator: ' ', fields: [field.name, next?.name ?? ''] };
  },
  Inputs,
  operation: (settings) =>
    settings.fields.includes('') ? 'Choose a field for each part.' : { kind: 'combine', ...settings },
  verb: 'Combine',
  summary: ({ count }) => `${plural(count, 'row')} will get a value.`,
  isHarmless: true,
});
