import { useRef, useState } from 'react';
import { type Failure, toFailure } from '../../shared/errors';

interface ActionQueue {
  /** Does the work after all that came before it. Work whose name is in the queue already is a double press. */
  add: (name: string, work: () => unknown) => void;
  /** Why the latest work to fail did so. It stays until work is added to an empty queue. */
  failure: Failure | null;
}

/** The writes of a list whose items have buttons of their own, so that no press is lost while an earlier one is saved. */
export function useActionQueue(): ActionQueue {
  const queue = useRef({ names: new Set<string>(), last: Promise.resolve<unknown>(undefined) }).current;
  const [failure, setFailure] = useState<Failure | null>(null);
  function add(name: string, work: () => unknown): void {
    if (queue.names.has(name)) return;
    if (queue.names.size === 0) setFailure(null);
    queue.names.add(name);
    queue.last = queue.last
      .then(() => work())
      .catch((error: unknown) => setFailure(toFailure(error)))
      .finally(() => queue.names.delete(name));
  }
  return { add, failure };
}
