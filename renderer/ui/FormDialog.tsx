import type { ReactNode } from 'react';
import { FailureNote } from './Banner';
import { Button } from './Button';
import { Dialog } from './Dialog';
import { useAction } from './useAction';

interface FormDialogProps {
  title: string;
  subtitle?: ReactNode;
  size?: 'small' | 'medium';
  /** What the main button says. */
  verb: string;
  /** For what cannot be undone. */
  isDanger?: boolean;
  /** The form still lacks something, so it cannot be sent. */
  isIncomplete?: boolean;
  /** If it throws, the dialog shows why and keeps what was typed. */
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  children?: ReactNode;
}

/** A dialog that ends in one write. */
export function FormDialog(props: FormDialogProps): ReactNode {
  const { verb, isDanger, isIncomplete, onSubmit, children, ...dialog } = props;
  const { run, pending, failure } = useAction();
  return (
    <Dialog
      {...dialog}
      onSubmit={() => run(onSubmit)}
      footer={
        <>
          <Button onPress={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant={isDanger ? 'danger' : 'primary'} isPending={pending} isDisabled={isIncomplete}>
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
