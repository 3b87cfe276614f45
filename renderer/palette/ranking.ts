import { fold } from '../../shared/query/fold';

function wordsOf(text: string): string[] {
  return fold(text)
    .split(/[\s_.,:…-]+/)
    .filter(Boolean);
}

/**
 * The choices whose label has every typed word, in any order. First come those with just these words, then those in
 * which each starts a word. Choices that match equally well keep their order.
 */
export function bestMatches<Choice extends { label: string }>(choices: readonly Choice[], typed: string): Choice[] {
  const wanted = wordsOf(typed);
  const ranks: Choice[][] = [[], [], []];
  for (const choice of choices) {
    const words = wordsOf(choice.label);
    const each = (test: (word: string, part: string) => boolean): boolean =>
      wanted.every((part) => words.some((word) => test(word, part)));
    if (!each((word, part) => word.includes(part))) continue;
    const isExact = words.length === wanted.length && each((word, part) => word === part);
    ranks[isExact ? 0 : each((word, part) => word.startsWith(part)) ? 1 : 2]?.push(choice);
  }
  return ranks.flat();
}
