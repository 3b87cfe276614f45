import { distance } from 'fastest-levenshtein';

/** The candidates that `word` could be a slip for, nearest first. Both sides are folded. */
export function nearest(word: string, candidates: Iterable<string>, most: number): string[] {
  const allowed = word.length < 5 ? 1 : 2;
  const near: { candidate: string; steps: number }[] = [];
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > allowed) continue;
    const steps = distance(word, candidate);
    if (steps <= allowed && steps < word.length) near.push({ candidate, steps });
  }
  return near
    .sort((a, b) => a.steps - b.steps)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}
