import { useRef } from 'react';
import { isEqual } from './equal';

/** Keeps the identity of plain data for as long as its value stays the same, so it can be a hook's dependency. */
export function useStable<Value>(value: Value): Value {
  const kept = useRef(value);
  if (!isEqual(kept.current, value)) kept.current = value;
  return kept.current;
}
