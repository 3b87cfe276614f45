import type { LucideIcon } from 'lucide-react';
import type { ReactNode, Ref } from 'react';
import { Button as AriaButton, type ButtonProps as AriaButtonProps } from 'react-aria-components';
import { classes } from './classes';

interface ButtonProps extends Omit<AriaButtonProps, 'className' | 'children' | 'render'> {
  variant?: 'plain' | 'primary' | 'danger' | 'warning' | 'quiet' | 'link';
  icon?: LucideIcon;
  /** Shown when the pointer rests on the button. */
  title?: string;
  className?: string;
  children?: ReactNode;
  ref?: Ref<HTMLButtonElement>;
}

export function Button({ variant, icon: Icon, title, className, children, ...props }: ButtonProps): ReactNode {
  return (
    <AriaButton
      {...props}
      className={classes('button', variant, className)}
      render={(attributes) => <button {...attributes} title={title} />}
    >
      {props.isPending ? <span className="spinner" /> : Icon && <Icon size={14} aria-hidden />}
      {children}
    </AriaButton>
  );
}

export function IconButton({ label, ...props }: ButtonProps & { icon: LucideIcon; label: string }): ReactNode {
  return (
    <Button variant="quiet" aria-label={label} title={label} {...props} className={classes('icon', props.className)} />
  );
}
