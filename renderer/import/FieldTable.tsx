import { type ReactNode, useState } from 'react';
import type { FieldChoice, ImportPreview, ImportRequest, PreviewField } from '../../shared/imports';
import { formatCount, plural } from '../../shared/wording';
import { Checkbox, TextField } from '../ui';
import { useDrawn } from '../ui/useDrawn';
import { FieldRow } from './FieldRow';
import { chooseForFields } from './store';

const FEWEST_TO_FILTER = 15;

export function FieldTable({ request, preview }: { request: ImportRequest; preview: ImportPreview }): ReactNode {
  const [filter, setFilter] = useState('');
  const { fields, existing } = preview;
  const choices = new Map<string, FieldChoice>(Object.entries(request.fields ?? {}));
  const isKept = (field: PreviewField): boolean => !(choices.get(field.id)?.skip ?? field.skip);
  const matching = fields.filter(({ key, column }) => `${key} ${column}`.toLowerCase().includes(filter.toLowerCase()));
  const ids = matching.map((field) => field.id);
  const { drawn, onScroll } = useDrawn(matching);

  return (
    <>
      {fields.length >= FEWEST_TO_FILTER && (
        <div className="row">
          <TextField
            label="Find a field"
            hideLabel
            placeholder="Find a field"
            value={filter}
            onChange={setFilter}
            // Enter here ends the looking. It does not mean "import".
            onKeyDown={(event) => (event.key === 'Enter' ? event.preventDefault() : event.continuePropagation())}
          />
          <span className="muted">
            {formatCount(fields.filter(isKept).length)} of {plural(fields.length, 'field')} will be imported
          </span>
        </div>
      )}
      <div className="import-fields" onScroll={onScroll}>
        <table aria-label="Fields">
          <thead>
            <tr>
              <th scope="col">
                <Checkbox
                  aria-label="Import all of these fields"
                  isSelected={matching.every(isKept)}
                  onChange={(keep) => chooseForFields(ids, { skip: !keep })}
                />
              </th>
              {['In the file', 'Column', 'Type', 'Values', 'Examples'].map((heading) => (
                <th key={heading} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {drawn.map((field) => (
              <FieldRow key={field.id} field={field} choice={choices.get(field.id)} existing={existing} />
            ))}
          </tbody>
        </table>
        {matching.length === 0 && (
          <p className="muted">{filter ? 'No field has that in its name.' : 'No fields found.'}</p>
        )}
      </div>
    </>
  );
}
