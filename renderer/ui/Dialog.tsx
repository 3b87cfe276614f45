import type { FormEvent, ReactNode } from 'react';
import { Dialog as AriaDialog, Heading, Modal, ModalOverlay } from 'react-aria-components';
import { classes } from './classes';
import { useReturnOfFocus } from './focus';

interface DialogProps {
  title: string;
  subtitle?: ReactNode;
  /** 440, 660 or 1100 pixels wide, where the window allows. */
  size?: 'small' | 'medium' | 'large';
  /** Called on Escape. Without it the dialog cannot be dismissed. */
  onClose?: () => void;
  /** Called on Enter in a field and by a button of type `submit`. */
  onSubmit?: () => void;
  /** Buttons, set to the right. What comes before a `.spacer` goes to the left. */
  footer?: ReactNode;
  className?: string;
  children?: ReactNode;
}

/** A modal dialog, open for as long as it is mounted. Its body scrolls between a fixed title and footer. */
export function Dialog(props: DialogProps): ReactNode {
  const { title, subtitle, size = 'small', onClose, onSubmit, footer, className, children } = props;
  useReturnOfFocus();

  function submit(event: FormEvent): void {
    event.preventDefault();
    event.stopPropagation();
    onSubmit?.();
  }
  return (
    <ModalOverlay isOpen onOpenChange={() => onClose?.()} isKeyboardDismissDisabled={!onClose} className="backdrop">
      <Modal className={classes('modal', className)} data-size={size}>
        <AriaDialog className="dialog">
          <form onSubmit={submit} noValidate>
            <div className="dialog-header">
              <Heading slot="title">{title}</Heading>
              {subtitle && <div className="muted">{subtitle}</div>}
            </div>
            {children && <div className="dialog-body stack">{children}</div>}
            {footer && <div className="dialog-footer row">{footer}</div>}
          </form>
        </AriaDialog>
      </Modal>
    </ModalOverlay>
  );
}
