import type { ReactNode } from 'react';
import type { Span } from '../../shared/query/tokens';

/** A text with spans marked in it. They come in order of their start, and those that overlap become one. */
export function MarkedText({ text, spans }: { text: string; spans: readonly Span[] }): ReactNode {
  const merged: Span[] = [];
  for (const { start, end } of spans) {
    const last = merged.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  const pieces = merged.flatMap(({ start, end }, position) => [
    text.slice(merged[position - 1]?.end ?? 0, start),
    <mark key={start}>{text.slice(start, end)}</mark>,
  ]);
  return [...pieces, text.slice(merged.at(-1)?.end ?? 0)];
}
