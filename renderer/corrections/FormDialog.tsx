import type { ReactNode } from 'react';
import { Button, Dialog, FailureNote, useAction } from '../ui';

interface FormDialogProps {
  title: string;
  subtitle?: ReactNode;
  size?: 'small' | 'medium';
  /** What the main button says. */
  verb: string;
  /** For what cannot be undone. */
  isDanger?: boolean;
  /** If it throws, the dialog shows why and keeps what was typed. */
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  children?: ReactNode;
}

/** A dialog that ends in one write. */
export function FormDialog({ verb, isDanger, onSubmit, children, ...dialog }: FormDialogProps): ReactNode {
  const { run, pending, failure } = useAction();
  return (
    <Dialog
      {...dialog}
      onSubmit={() => run(onSubmit)}
      footer={
        <>
          <Button onPress={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant={isDanger ? 'danger' : 'primary'} isPending={pending}>
            {verb}
          </Button>
        </>
      }
    >
      {children}
      <FailureNote failure={failure} />
    </Dialog>
  );
}
