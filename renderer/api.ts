import type { Bridge, CallName, Events, Input, Output, Progress } from '../shared/contract';
import { cancelled, fromFailure } from '../shared/errors';

declare global {
  interface Window {
    tagwell: Bridge;
  }
}

export interface CallOptions<Name extends CallName> {
  signal?: AbortSignal;
  onProgress?: (progress: Progress<Name>) => void;
}

/**
 * Calls the main process. A failure is thrown as a `TagwellError`. A call that finished before its cancellation
 * arrived still resolves, because what it wrote is written.
 */
export async function call<Name extends CallName>(
  name: Name,
  input: Input<Name>,
  { signal, onProgress }: CallOptions<Name> = {},
): Promise<Output<Name>> {
  if (signal?.aborted) throw cancelled();
  const id = crypto.randomUUID();
  const cancel = (): void => window.tagwell.cancel(id);
  signal?.addEventListener('abort', cancel);
  try {
    const reply = await window.tagwell.call(id, name, input, onProgress);
    if (!reply.ok) throw fromFailure(reply.failure);
    return reply.value;
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}

export function onEvent<Name extends keyof Events>(name: Name, listener: (payload: Events[Name]) => void): () => void {
  return window.tagwell.on(name, listener);
}

export function pathOfFile(file: File): string {
  return window.tagwell.pathOf(file);
}
