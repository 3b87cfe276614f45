import type { ReactNode } from 'react';
import { classes } from './classes';

interface ChoiceProps {
  isSelected: boolean;
  onChange: (isSelected: boolean) => void;
  isDisabled?: boolean;
  /** Needed where there are no children. */
  'aria-label'?: string;
  className?: string;
  children?: ReactNode;
}

function Choice({ role, ...props }: ChoiceProps & { role?: 'switch' }): ReactNode {
  return (
    <label className={classes('choice', props.className)}>
      <input
        type="checkbox"
        role={role}
        aria-label={props['aria-label']}
        checked={props.isSelected}
        disabled={props.isDisabled}
        onChange={(event) => props.onChange(event.target.checked)}
      />
      {props.children && <span>{props.children}</span>}
    </label>
  );
}

export function Checkbox(props: ChoiceProps): ReactNode {
  return <Choice {...props} />;
}

export function Switch(props: ChoiceProps): ReactNode {
  return <Choice {...props} role="switch" />;
}
