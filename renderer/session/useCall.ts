import { useCallback, useEffect, useMemo, useState } from 'react';
import type { CallName, Input, Output } from '../../shared/contract';
import { type Failure, toFailure } from '../../shared/errors';
import { call } from '../api';
import { useStable } from '../ui/useStable';
import { useTables } from './tables';

interface CallState<Data> {
  /** The latest answer. It stays while a newer one loads, unless that is about another table. */
  data: Data | undefined;
  /** `data` answers an earlier input. */
  stale: boolean;
  loading: boolean;
  failure: Failure | null;
  reload: () => void;
}

interface Answer<Name extends CallName> {
  request: { input: Input<Name> | null };
  data?: Output<Name>;
  failure?: Failure;
}

/**
 * Makes a reading call, and makes it again when the input's value or the stored data changes. The older call is
 * cancelled and its answer dropped. A null input asks nothing. `delay` is in milliseconds.
 */
export function useCall<Name extends CallName>(
  name: Name,
  wanted: Input<Name> | null,
  { delay = 0 }: { delay?: number } = {},
): CallState<Output<Name>> {
  const input = useStable(wanted);
  const revision = useTables((state) => state.revision);
  const [attempt, setAttempt] = useState(0);
  const request = useMemo(() => ({ name, input, revision, attempt }), [name, input, revision, attempt]);
  const [answer, setAnswer] = useState<Answer<Name>>();
  const reload = useCallback(() => setAttempt((count) => count + 1), []);

  useEffect(() => {
    const { name, input } = request;
    if (input === null) return setAnswer(undefined);
    const controller = new AbortController();
    const timer = setTimeout(async () => {
      const outcome = await call(name, input, { signal: controller.signal }).then(
        (data) => ({ data }),
        (error) => ({ failure: toFailure(error) }),
      );
      if (!controller.signal.aborted) setAnswer({ request, ...outcome });
    }, delay);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [request, delay]);

  const answered = answer?.request === request;
  const data = input !== null && tableOf(input) === tableOf(answer?.request.input) ? answer?.data : undefined;
  return {
    data,
    stale: data !== undefined && answer?.request.input !== input,
    loading: input !== null && !answered,
    failure: (answered && answer.failure) || null,
    reload,
  };
}

function tableOf(input: unknown): string | undefined {
  return typeof input === 'object' && input !== null && 'table' in input ? JSON.stringify(input.table) : undefined;
}
