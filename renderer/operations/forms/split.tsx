import type { ReactNode } from 'react';
import type { Field } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import { defineForm, freeFieldName, type InputsProps, type OperationForm } from '../dialog/form';
import { GrowingList, NameInput, SeparatorInput } from '../dialog/inputs';

interface Settings {
  separator: string;
  names: string[];
}

/** Short enough that a number fits behind it within the limit of a name. */
function partName({ name }: Field, number: number): string {
  return `${[...name].slice(0, 20).join('')}_${number}`;
}

function Inputs({ table, field, settings: { separator, names }, onChange }: InputsProps<Settings>): ReactNode {
  return (
    <>
      <div className="side-by-side">
        <SeparatorInput
          label="Split at"
          autoFocus
          value={separator}
          onChange={(separator) => onChange({ separator })}
        />
      </div>
      <GrowingList
        noun="part"
        items={names}
        newItem={freeFieldName(table, partName(field, names.length + 1))}
        onChange={(names) => onChange({ names })}
      >
        {(name, position, change) => (
          <NameInput
            label={position < names.length - 1 ? `Name of part ${position + 1}` : 'Name of the rest'}
            value={name}
            onChange={change}
          />
        )}
      </GrowingList>
    </>
  );
}

export const form: OperationForm = defineForm<Settings>({
  id: 'field.split',
  title: 'Split into several fields',
  explanation: 'Each part becomes a new field, and the field itself stays.',
  menu: 'fields',
  position: 30,
  reshapes: true,
  rule: 'ticked',
  suits: ({ type }) => type === 'text',
  unsuited: 'This table has no field of text.',
  start: ({ table, field, earlier }) => ({
    separator: earlier?.separator ?? ' ',
    names: [1, 2].map((number) => freeFieldName(table, partName(field, number))),
  }),
  Inputs,
  operation: (settings, { field }) =>
    settings.separator === ''
      ? 'Enter what stands between the parts.'
      : { kind: 'split', field: field.name, ...settings },
  verb: 'Split',
  summary: ({ count }) => `${plural(count, 'row')} will get values. These are the first that have several parts.`,
  isHarmless: true,
});
