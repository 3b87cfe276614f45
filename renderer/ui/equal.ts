import { useRef } from 'react';

/** Compares plain data by value. Unlike comparing JSON, it costs nothing for a long text that both share. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  const left = Object.entries(a);
  const right = new Map(Object.entries(b));
  return left.length === right.size && left.every(([key, value]) => right.has(key) && isEqual(value, right.get(key)));
}

/** Keeps the identity of plain data for as long as its value stays the same, so it can be a hook's dependency. */
export function useStable<Value>(value: Value): Value {
  const kept = useRef(value);
  if (!isEqual(kept.current, value)) kept.current = value;
  return kept.current;
}
