import { setImmediate } from 'node:timers/promises';
import { type FoldedText, foldText, UNSPACED, WORD } from '../../../shared/query/text-fold';
import { HIGHLIGHTED_LENGTH } from '../../../shared/search';

export interface Findings {
  /** How often each folded tag appears. */
  occurrences: Map<string, number>;
  /** Where they do, in the text's opening part. */
  spans: { start: number; end: number; key: string }[];
}

/** A node of a trie that grows as texts walk it, so that tags which no text comes near cost next to nothing. */
export interface TagTrie {
  /** The tags that pass through here and are not yet handed on to `next`. */
  waiting: string[];
  next: Map<number, TagTrie> | null;
  /** The folded tags that end here. */
  ends: string[];
}

const STEPS_PER_TURN = 300_000;
const MOST_SPANS = 10_000;

/** A blank tag is left out, for it matches nothing. */
export function tagTrie(foldedTags: Iterable<string>): TagTrie {
  return { waiting: [...foldedTags].filter((tag) => tag !== ''), next: null, ends: [] };
}

function branch(node: TagTrie, depth: number): Map<number, TagTrie> {
  const next = new Map<number, TagTrie>();
  for (const tag of node.waiting) {
    const unit = tag.charCodeAt(depth);
    const child = next.get(unit) ?? { waiting: [], next: null, ends: [] };
    next.set(unit, child);
    if (tag.length === depth + 1) child.ends.push(tag);
    else child.waiting.push(tag);
  }
  node.waiting = [];
  node.next = next;
  return next;
}

/** Whether a tag whose first or last unit is at `edge` stands apart from the unit at `neighbour`. */
function standsApart({ kinds }: FoldedText, edge: number, neighbour: number): boolean {
  return kinds[neighbour] !== WORD || kinds[edge] === UNSPACED;
}

function* findInSteps(root: TagTrie, original: string, substring: boolean): Generator<void, Findings> {
  const text = yield* foldText(original);
  const findings: Findings = { occurrences: new Map(), spans: [] };
  const note = (key: string, first: number, last: number): void => {
    findings.occurrences.set(key, (findings.occurrences.get(key) ?? 0) + 1);
    const end = text.origins[last + 1] as number;
    if (end > HIGHLIGHTED_LENGTH || findings.spans.length >= MOST_SPANS) return;
    findings.spans.push({ start: text.origins[first] as number, end, key });
  };
  let steps = 0;
  for (let first = 0; first < text.length; first++) {
    let node = substring || standsApart(text, first, first - 1) ? root : undefined;
    for (let last = first; node && last < text.length; last++, steps++) {
      node = (node.next ?? branch(node, last - first)).get(text.units[last] as number);
      if (!node?.ends.length || !(substring || standsApart(text, last, last + 1))) continue;
      for (const key of node.ends) note(key, first, last);
    }
    if (steps < STEPS_PER_TURN) continue;
    steps = 0;
    yield;
  }
  return findings;
}

/** Finds every tag in a text, overlapping ones too. Its cost does not depend on the number of tags. */
export async function findTags(trie: TagTrie, text: string, substring: boolean): Promise<Findings> {
  const steps = findInSteps(trie, text, substring);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    await setImmediate();
  }
}
