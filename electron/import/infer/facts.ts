import { shorten } from '../../../shared/wording';
import { ARRAY, isString, STEP, type Tape } from '../json/tape';
import { lastMoment } from './classify';
import { FORM_COUNT, Form, type FormCounts } from './forms';

/** What is known of a key's values, as the file has them or as a conversion gives them. */
export interface ValueFacts {
  counts: FormCounts;
  /** The first few distinct values of each form, as JSON, perhaps cut. */
  examples: string[][];
  /** Times with digits beyond the microsecond. */
  finer: number;
  /** The first two offsets that its times have, in minutes. */
  offsets: number[];
  /** The strings that would be tags: how many, their bytes, and the bytes of the longest. */
  tags: { count: number; bytes: number; longest: number };
}

const EXAMPLES = { kept: 3, tried: 50, bytes: 400 };

export function noValues(): ValueFacts {
  return {
    counts: new Array(FORM_COUNT).fill(0),
    examples: Array.from({ length: FORM_COUNT }, () => []),
    finer: 0,
    offsets: [],
    tags: { count: 0, bytes: 0, longest: 0 },
  };
}

/** Counts a value that `classify` has just seen. */
export function countValue(facts: ValueFacts, form: Form, tape: Tape, token: number): void {
  if ((facts.counts[form] as number)++ < EXAMPLES.tried) noteExample(facts.examples[form] as string[], tape, token);
  if ((form === Form.Timestamptz || form === Form.Timestamp) && lastMoment.finer) facts.finer++;
  const { tags, offsets } = facts;
  if (form === Form.Timestamptz && offsets.length < 2 && offsets[0] !== lastMoment.offset)
    offsets.push(lastMoment.offset);
  const kind = tape.kind(token);
  if (isString(kind)) tags.longest = Math.max(tags.longest, tape.end(token) - tape.start(token));
  if (kind !== ARRAY) return;
  for (let item = token + STEP, end = tape.next(token); item < end; item = tape.next(item)) {
    const bytes = tape.end(item) - tape.start(item);
    tags.count++;
    tags.bytes += bytes;
    if (bytes > tags.longest) tags.longest = bytes;
  }
}

/** A long value is cut. A list of strings stays a list, so that it can still be shown as tags. */
function exampleOf(tape: Tape, token: number): string {
  const start = tape.start(token);
  if (tape.end(token) - start <= EXAMPLES.bytes) return tape.json(token);
  const items = tape.kind(token) === ARRAY ? tape.children(token).slice(0, EXAMPLES.kept) : [];
  if (items.length > 0 && items.every((item) => isString(tape.kind(item)))) {
    return JSON.stringify(items.map((item) => shorten(tape.text(item))));
  }
  return `${tape.bytes.toString('utf8', start, start + EXAMPLES.bytes).slice(0, -1)}…`;
}

function noteExample(examples: string[], tape: Tape, token: number): void {
  if (examples.length >= EXAMPLES.kept) return;
  const example = exampleOf(tape, token);
  if (!examples.includes(example)) examples.push(example);
}
