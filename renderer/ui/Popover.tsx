import type { ReactNode } from 'react';
import { Popover as AriaPopover, type PopoverProps as AriaPopoverProps, Dialog } from 'react-aria-components';
import { classes } from './classes';

interface PopoverProps extends Omit<AriaPopoverProps, 'className' | 'children'> {
  /** For screen readers. */
  label: string;
  className?: string;
  children: ReactNode;
}

/** A small dialog beside its trigger: put it in a `DialogTrigger`, or give it `triggerRef` and `isOpen`. */
export function Popover({ label, className, children, ...props }: PopoverProps): ReactNode {
  return (
    <AriaPopover placement="bottom start" offset={6} {...props} className={classes('popover', className)}>
      <Dialog aria-label={label} className="popover-body stack">
        {children}
      </Dialog>
    </AriaPopover>
  );
}
