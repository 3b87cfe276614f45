import { type ReactNode, useState } from 'react';
import { fold } from '../../shared/query/fold';
import { Checkbox, TextField } from '../ui';

interface FieldTicksProps {
  names: string[];
  ticked: string[];
  onChange: (ticked: string[]) => void;
}

/** A check box for each field. Typing narrows them, and Enter ticks the field of that name, or else the first. */
export function FieldTicks({ names, ticked, onChange }: FieldTicksProps): ReactNode {
  const [typed, setTyped] = useState('');
  const wanted = fold(typed.trim());
  const found = names.filter((name) => fold(name).includes(wanted));
  const without = (name: string): string[] => ticked.filter((other) => other !== name);
  return (
    <>
      <TextField
        label="Find a field"
        hideLabel
        placeholder="Type a field's name, and press Enter to tick it"
        value={typed}
        onChange={setTyped}
        onKeyDown={(event) => {
          // In the empty box, Enter exports.
          if (event.key !== 'Enter' || wanted === '') return event.continuePropagation();
          event.preventDefault();
          const best = found.find((name) => fold(name) === wanted) ?? found[0];
          if (best === undefined) return;
          onChange([...without(best), best]);
          setTyped('');
        }}
      />
      <ul className="export-fields" aria-label="Fields to export">
        {found.length === 0 && <li className="muted">No field has that in its name.</li>}
        {found.map((name) => (
          <li key={name}>
            <Checkbox
              isSelected={ticked.includes(name)}
              onChange={(isOn) => onChange(isOn ? [...ticked, name] : without(name))}
            >
              {name}
            </Checkbox>
          </li>
        ))}
      </ul>
    </>
  );
}
