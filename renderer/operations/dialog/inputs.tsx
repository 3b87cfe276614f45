import { X } from 'lucide-react';
import type { FocusEvent, KeyboardEvent, ReactNode } from 'react';
import { toFailure } from '../../../shared/errors';
import { type Cell, type Field, TYPE_LABELS } from '../../../shared/tables';
import { cellOf, type Draft } from '../../cells/draft';
import { ValueEditor } from '../../cells/ValueEditor';
import { Button, describeFailure, IconButton, type Option, TextField } from '../../ui';
import type { FormContext, InputsProps } from './form';

export const CORRECT_THE_VALUE = 'Correct the value to see what would change.';

/** The typed value, or why it is none. */
export function readValue(draft: Draft, { field, zone }: FormContext): { cell: Cell; error: string | null } {
  try {
    return { cell: cellOf({ ...field, nullable: true }, draft, zone), error: null };
  } catch (error) {
    return { cell: null, error: describeFailure(toFailure(error)) };
  }
}

export function ValueInput(props: InputsProps<{ draft: Draft }> & { label?: string }): ReactNode {
  const { field, settings, onChange, label = 'Value' } = props;
  return (
    <ValueEditor
      field={field}
      label={label}
      takeFocus="end"
      draft={settings.draft}
      onChange={(draft) => onChange({ draft })}
      error={readValue(settings.draft, props).error}
    />
  );
}

export function fieldOptions(fields: readonly Field[]): Option<string>[] {
  return [
    { value: '', label: 'Choose a field', isDisabled: true },
    ...fields.map(({ name, type }) => ({ value: name, label: `${name} (${TYPE_LABELS[type].toLowerCase()})` })),
  ];
}

/** For a box to search in. There Enter means "find", which typing has done already, so it must not send the form. */
export function ignoreEnter(event: KeyboardEvent & { continuePropagation(): void }): void {
  if (event.key === 'Enter') event.preventDefault();
  else event.continuePropagation();
}

/** A name that Tagwell proposed is replaced by the first key that is typed. */
function selectAll(event: FocusEvent): void {
  (event.target as HTMLInputElement).select();
}

interface TextInputProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  autoFocus?: boolean;
}

export function NameInput(props: TextInputProps): ReactNode {
  return <TextField {...props} onFocus={selectAll} />;
}

/** Says in words what the box holds, since spaces cannot be seen. */
export function SeparatorInput(props: TextInputProps): ReactNode {
  const names: Record<string, string> = { '': 'Nothing', ' ': 'A space', ', ': 'A comma and a space' };
  const description = Object.hasOwn(names, props.value) ? names[props.value] : `“${props.value}”`;
  return <TextField {...props} description={description} onFocus={selectAll} />;
}

interface GrowingListProps {
  items: string[];
  onChange: (items: string[]) => void;
  /** What an item is called: `part`. */
  noun: string;
  newItem: string;
  children: (item: string, position: number, change: (item: string) => void) => ReactNode;
}

/** An input for each of two or more items. */
export function GrowingList({ items, onChange, noun, newItem, children }: GrowingListProps): ReactNode {
  return (
    <div className="growing-list">
      {items.map((item, position) => (
        <div key={position} className="row">
          {children(item, position, (changed) => onChange(items.with(position, changed)))}
          {items.length > 2 && (
            <IconButton
              icon={X}
              label={`Remove ${noun} ${position + 1}`}
              onPress={() => onChange(items.toSpliced(position, 1))}
            />
          )}
        </div>
      ))}
      <Button variant="link" onPress={() => onChange([...items, newItem])}>
        Add a {noun}
      </Button>
    </div>
  );
}
