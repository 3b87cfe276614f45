import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { create } from 'zustand';
import { toFailure } from '../../shared/errors';
import { Banner } from './Banner';
import { Button, IconButton } from './Button';

interface Toast {
  message: string;
  /** Only a failure has one. */
  remedy?: string;
  action?: { label: string; onAction: () => unknown };
}

const MOST_SHOWN = 3;
const NOTICE_MS = 6000;
/** One that offers something stays until it can have been reached by keyboard. */
const OFFER_MS = 20_000;

const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));

function show(toast: Toast): void {
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter(({ message }) => message !== toast.message), toast].slice(-MOST_SHOWN),
  }));
}

function dismiss(toast: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((other) => other !== toast) }));
}

/** Shows anything that was thrown, until the user dismisses it. A cancellation is not shown. */
export function showFailure(error: unknown): void {
  const { kind, message, remedy } = toFailure(error);
  if (kind !== 'cancelled') show({ message, remedy });
}

/** Does what a key or a menu asked for, and shows a failure whether it is thrown or rejected. */
export async function runAndReport(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    showFailure(error);
  }
}

/** Shows a short message that goes away by itself. */
export function showNotice(message: string, action?: Toast['action']): void {
  const toast = { message, action };
  show(toast);
  setTimeout(() => dismiss(toast), action ? OFFER_MS : NOTICE_MS);
}

export function Toasts(): ReactNode {
  const toasts = useToasts((state) => state.toasts);
  // The top-layer mark keeps an open dialog from making the toasts inert.
  return createPortal(
    <section className="toasts stack" aria-label="Notices" data-react-aria-top-layer>
      {toasts.map((toast) => (
        <ToastView key={toast.message} toast={toast} />
      ))}
    </section>,
    document.body,
  );
}

function ToastView({ toast }: { toast: Toast }): ReactNode {
  const { message, remedy, action } = toast;
  function act(): void {
    dismiss(toast);
    if (action) void runAndReport(action.onAction);
  }
  const buttons = (
    <>
      {action && (
        <Button variant="link" onPress={act}>
          {action.label}
        </Button>
      )}
      <IconButton icon={X} label="Dismiss" onPress={() => dismiss(toast)} />
    </>
  );
  return (
    <Banner tone={remedy === undefined ? 'info' : 'danger'} action={buttons}>
      {remedy === undefined ? message : <strong>{message}</strong>} {remedy}
    </Banner>
  );
}
