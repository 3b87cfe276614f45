import { type KeyboardEvent, type ReactNode, useId } from 'react';
import type { Option } from './Select';

interface SegmentedControlProps<Value extends string> {
  /** For screen readers. */
  label: string;
  options: readonly Option<Value>[];
  value: Value;
  onChange: (value: Value) => void;
  /** The user has not chosen `value`, so a click on it is a choice too. */
  isDefault?: boolean;
  isDisabled?: boolean;
  onKeyDown?: (event: KeyboardEvent) => void;
}

/** A few choices side by side. They are radio buttons, so the arrow keys choose and Enter submits. */
export function SegmentedControl<Value extends string>(props: SegmentedControlProps<Value>): ReactNode {
  const { label, options, value, onChange, isDefault, isDisabled, onKeyDown } = props;
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={label} onKeyDown={onKeyDown}>
      {options.map((option) => (
        <label key={option.value} className="segment">
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            disabled={isDisabled || option.isDisabled}
            onChange={() => onChange(option.value)}
            onClick={() => isDefault && option.value === value && onChange(value)}
          />
          {option.label}
        </label>
      ))}
    </div>
  );
}
