import type { ReactNode } from 'react';

interface CheckboxProps {
  isSelected: boolean;
  onChange: (isSelected: boolean) => void;
  isDisabled?: boolean;
  /** Needed where there are no children. */
  'aria-label'?: string;
  children?: ReactNode;
}

export function Checkbox(props: CheckboxProps): ReactNode {
  return (
    <label className="choice">
      <input
        type="checkbox"
        aria-label={props['aria-label']}
        checked={props.isSelected}
        disabled={props.isDisabled}
        onChange={(event) => props.onChange(event.target.checked)}
      />
      {props.children && <span>{props.children}</span>}
    </label>
  );
}
