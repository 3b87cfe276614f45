import { hashKey, useQuery } from '@tanstack/react-query';
import { useCallback, useMemo, useRef } from 'react';
import type { CallName, Input, Output } from '../../shared/contract';
import { type Failure, toFailure } from '../../shared/errors';
import { isSameTable, type TableRef, tableRefSchema } from '../../shared/tables';
import { call } from '../api';
import { useStable } from '../ui/equal';
import { askAgain, keyOfTable, queryClient } from './queries';
import { resultsArrived } from './results';

interface CallState<Data> {
  /** The latest answer. It stays while a newer one loads, unless that is about another table. */
  data: Data | undefined;
  /** `data` answers an earlier input. */
  stale: boolean;
  loading: boolean;
  failure: Failure | null;
  reload: () => void;
}

/**
 * Makes a reading call, and makes it again when the input's value changes or its table is written to. The older call
 * is cancelled and its answer dropped. A null input asks nothing. `delay` is in milliseconds. With
 * `afterRows` it starts once the grid has its rows, so that a call which reads them all does not hold those up.
 */
export function useCall<Name extends CallName>(
  name: Name,
  wanted: Input<Name> | null,
  { delay = 0, afterRows = false }: { delay?: number; afterRows?: boolean } = {},
): CallState<Output<Name>> {
  const input = useStable(wanted);
  // An input can hold a long pasted text, which must not be hashed on every render.
  const { table, queryKey, queryHash } = useMemo(() => {
    const table = tableOf(input);
    const queryKey = [...keyOfTable(table), name, input];
    return { table, queryKey, queryHash: hashKey(queryKey) };
  }, [name, input]);

  // The answer is wrapped because a call may answer with undefined, which TanStack Query refuses.
  async function queryFn({ signal }: { signal: AbortSignal }): Promise<{ answer: Output<Name> }> {
    if (afterRows) await resultsArrived();
    if (delay > 0) await new Promise((resolve) => setTimeout(resolve, delay));
    return { answer: await call(name, input as Input<Name>, { signal }) };
  }
  const query = useQuery({ queryKey, queryHash, queryFn, enabled: input !== null }, queryClient);
  const reload = useCallback(() => void askAgain(queryKey), [queryKey]);

  const latest = useRef<{ table: TableRef | undefined; answer: Output<Name> }>(null);
  if (input === null || query.isError || !isSameTable(table, latest.current?.table)) latest.current = null;
  if (query.isSuccess) latest.current = { table, answer: query.data.answer };
  const loading = input !== null && (query.isPending || query.isFetching);
  return {
    data: latest.current?.answer,
    stale: latest.current !== null && !query.isSuccess,
    loading,
    failure: query.isError && !loading ? toFailure(query.error) : null,
    reload,
  };
}

function tableOf(input: unknown): TableRef | undefined {
  const hasTable = typeof input === 'object' && input !== null && 'table' in input;
  return hasTable ? tableRefSchema.safeParse(input.table).data : undefined;
}
