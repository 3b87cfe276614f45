import * as ascii from '../json/ascii';
import { Input, Oversized, type Resumable } from '../json/input';
import { Fault, Parser, parseText } from '../json/parser';
import { hasValue } from '../json/top-level';
import { type Candidate, likeliestPlace, type Place, TOP } from './places';
import { Walker } from './walker';

/** How a file holds its records. */
export interface Layout {
  /**
   * `lines`: JSON Lines, where a broken line is set aside. `values`: other values one after another.
   * `walk`: the records are inside the top-level value, or inside each of several.
   */
  form: 'lines' | 'values' | 'walk';
  place: Place;
}

export interface Probe {
  layout: Layout;
  candidates: Candidate[];
  /** The file's first bytes, as text. */
  head: string;
  /** It holds nothing but white space and comments. */
  empty: boolean;
}

const HEAD_BYTES = 256 * 1024;
/** The probe ends early once it has read this much and found a place with this many objects. */
const ENOUGH = { bytes: 1024 * 1024, objects: 100 };
const LINES_JUDGED = 100;

/** Reads as much of a file as it takes to tell how it holds its records. Faults are left for the full reading. */
export async function probeLayout(chunks: AsyncIterable<Uint8Array>): Promise<Probe> {
  const input = new Input();
  const walker = new Walker(input, null, () => {});
  const seen = { first: -1, oneLine: false, several: false, broken: false };
  function* look(): Resumable {
    if (!(yield* hasValue(input))) return;
    seen.first = input.bytes[input.at] as number;
    const line = input.lineAt(input.at);
    yield* walker.walk();
    seen.oneLine = input.lineAt(input.at) === line;
    seen.several = yield* hasValue(input);
  }
  const steps = look();
  const advance = (): boolean => {
    try {
      return steps.next().done === true;
    } catch (fault) {
      if (!(fault instanceof Fault || fault instanceof Oversized)) throw fault;
      seen.broken = true;
      return true;
    }
  };

  const head: Buffer[] = [];
  let read = 0;
  let done = false;
  for await (const chunk of chunks) {
    if (read < HEAD_BYTES) head.push(Buffer.from(chunk.subarray(0, HEAD_BYTES - read)));
    read += chunk.length;
    if (!done) input.push(chunk);
    done ||= advance();
    done ||= read > ENOUGH.bytes && hasEnough(walker.outline.candidates());
    if (done && read >= HEAD_BYTES) break;
  }
  input.finished = true;
  if (!done) advance();

  const text = Buffer.concat(head).toString();
  const candidates = walker.outline.candidates();
  return { layout: choose(seen, candidates, text), candidates, head: text, empty: seen.first < 0 && !seen.broken };
}

function hasEnough(candidates: readonly Candidate[]): boolean {
  return candidates.some(({ path, count, objects }) => (path.length === 0 ? count : objects) >= ENOUGH.objects);
}

interface Seen {
  /** The first byte of the first value. */
  first: number;
  oneLine: boolean;
  several: boolean;
  broken: boolean;
}

function choose({ first, oneLine, several, broken }: Seen, candidates: readonly Candidate[], head: string): Layout {
  const isList = first === ascii.OPEN_LIST;
  const listsObjects =
    isList && candidates.some(({ path, count, objects }) => path.length === 0 && objects * 2 >= count);
  // Lists of objects one after another are pages of one list.
  if (several && listsObjects) return { form: 'walk', place: TOP };
  const lines = judgeLines(head);
  if ((several || broken) && !lines.opensList && lines.mostlySound) return { form: 'lines', place: TOP };
  if (several)
    return { form: oneLine && (first === ascii.OPEN_OBJECT || isList) && lines.many ? 'lines' : 'values', place: TOP };
  if (isList) return { form: 'walk', place: TOP };
  const place = likeliestPlace(candidates);
  return { form: place === TOP ? 'values' : 'walk', place };
}

function judgeLines(head: string): { many: boolean; mostlySound: boolean; opensList: boolean } {
  const parser = new Parser();
  const lines = head
    .split(/[\r\n]+/, LINES_JUDGED)
    .map((line) => line.trimEnd())
    .filter((line) => !/^\s*($|\/\/|```)/.test(line));
  const sound = lines.filter((line) => line.startsWith('{') && parseText(parser, line)).length;
  return {
    many: lines.length > 1 || head.length >= HEAD_BYTES / 4,
    mostlySound: lines.length > 1 && sound * 2 >= lines.length,
    opensList: /^\s*\[\s*($|\{)|\[$/.test(lines[0] ?? ''),
  };
}
