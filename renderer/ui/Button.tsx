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

export function Button(given: ButtonProps): ReactNode {
  const { variant, icon: Icon, title, className, children, isPending, ...props } = given;
  // React Aria's own pending state leaves an announcement that points at the button after its dialog has closed.
  const pending = isPending && { 'aria-busy': true, 'aria-disabled': true, type: 'button' as const };
  return (
    <AriaButton
      {...props}
      onPress={isPending ? undefined : props.onPress}
      className={classes('button', variant, className)}
      render={(attributes) => <button {...attributes} {...pending} title={title} />}
    >
      {isPending ? <span className="spinner" /> : Icon && <Icon size={14} aria-hidden />}
      {children}
    </AriaButton>
  );
}

export function IconButton({ label, ...props }: ButtonProps & { icon: LucideIcon; label: string }): ReactNode {
  return (
    <Button variant="quiet" aria-label={label} title={label} {...props} className={classes('icon', props.className)} />
  );
}
