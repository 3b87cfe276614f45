import { ChevronDown } from 'lucide-react';
import { type ReactNode, useId } from 'react';

export interface Option<Value extends string> {
  value: Value;
  label: string;
  isDisabled?: boolean;
}

interface SelectProps<Value extends string> {
  label: string;
  hideLabel?: boolean;
  options: readonly Option<Value>[];
  value: Value;
  onChange: (value: Value) => void;
  isDisabled?: boolean;
  autoFocus?: boolean;
}

/** The platform's own list, which stays quick when a screen has hundreds of them. */
export function Select<Value extends string>(props: SelectProps<Value>): ReactNode {
  const { label, hideLabel, options, value, onChange, isDisabled, autoFocus } = props;
  const id = useId();
  return (
    <div className="field">
      {!hideLabel && (
        <label htmlFor={id} className="field-label">
          {label}
        </label>
      )}
      <span className="select">
        <select
          id={id}
          className="input"
          aria-label={hideLabel ? label : undefined}
          value={value}
          disabled={isDisabled}
          // biome-ignore lint/a11y/noAutofocus: a dialog starts at its first question
          autoFocus={autoFocus}
          onChange={(event) => onChange(event.target.value as Value)}
        >
          {options.map((option) => (
            <option key={option.value} value={option.value} disabled={option.isDisabled}>
              {option.label}
            </option>
          ))}
        </select>
        <ChevronDown size={14} aria-hidden />
      </span>
    </div>
  );
}
