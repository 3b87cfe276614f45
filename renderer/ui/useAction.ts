import { useRef, useState } from 'react';
import { type Failure, toFailure } from '../../shared/errors';

interface Action {
  /** Does the work unless some is under way, so a double press writes once. Never rejects. */
  run: (work: () => unknown) => Promise<void>;
  pending: boolean;
  failure: Failure | null;
  clearFailure: () => void;
}

/** The state of a form's write: whether it is under way, and why it failed. */
export function useAction(): Action {
  const busy = useRef(false);
  const [pending, setPending] = useState(false);
  const [failure, setFailure] = useState<Failure | null>(null);
  async function run(work: () => unknown): Promise<void> {
    if (busy.current) return;
    busy.current = true;
    setPending(true);
    setFailure(null);
    try {
      await work();
    } catch (error) {
      const found = toFailure(error);
      if (found.kind !== 'cancelled') setFailure(found);
    } finally {
      busy.current = false;
      setPending(false);
    }
  }
  return { run, pending, failure, clearFailure: () => setFailure(null) };
}
