import type { ReactNode } from 'react';
import { Dialog, Modal, ModalOverlay } from 'react-aria-components';
import { setDrawer, useLayout } from '../session/layout';

/** In a narrow window its child slides over the grid when asked for. In any other it stands beside it. */
export function Drawer({ side, children }: { side: 'sidebar' | 'panel'; children: ReactNode }): ReactNode {
  const { narrow, drawer } = useLayout();
  if (!narrow) return children;
  return (
    <ModalOverlay
      className="drawer-backdrop"
      isDismissable
      isOpen={drawer === side}
      onOpenChange={() => setDrawer(null)}
    >
      <Modal className="drawer">
        <Dialog aria-label={side === 'sidebar' ? 'Tables' : 'Side panel'}>{children}</Dialog>
      </Modal>
    </ModalOverlay>
  );
}
