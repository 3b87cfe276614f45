import { countSound } from '../formats/lines';
import * as ascii from '../json/ascii';
import { Input, Oversized, type Resumable } from '../json/input';
import { Fault } from '../json/parser';
import { hasValue } from '../json/top-level';
import { type Candidate, findCandidates } from './candidates';
import { ownValues } from './evidence';
import { type Step, spellPath } from './places';
import type { Sketch } from './sketch';
import { Walker } from './walker';

/**
 * How a file's top-level values are read. `lines`: JSON Lines, where a broken line is set aside. `values`: other values
 * one after another. `walk`: the records are inside the top-level value, or inside each of several.
 */
export type Framing = 'lines' | 'values' | 'walk';

/** What the first look at a file found. */
export interface Probe {
  /** For the top-level place. Any other is walked to. */
  framing: Framing;
  candidates: Candidate[];
  /** Each top-level value is a record, unless they are pages. */
  areRecords: boolean;
  /** The sketch so far, if the look ended before the file did. */
  unfinished: Sketch | undefined;
  /** The plain values beside the lists of a file that is one object, by key. */
  ownValues: Record<string, string>;
  /** It holds nothing but white space and comments. */
  isEmpty: boolean;
}

export interface ProbeOptions {
  /** The file is known to have a record on each line, even if it has only one. */
  isLines?: boolean;
  /** The paths that the user chose, now or before. */
  wanted?: Step[][];
}

const HEAD_BYTES = 256 * 1024;
/** The probe ends early once it has read this much and found a place with this many records. */
const ENOUGH = { bytes: 1024 * 1024, records: 100 };
const LINES_JUDGED = 1000;

interface Seen {
  /** The first byte of the first value. */
  first: number;
  isOneLine: boolean;
  isSeveral: boolean;
  isBroken: boolean;
}

/** Reads as much of a file as it takes to tell how it holds its records. Faults are left for the full reading. */
export async function probeFile(chunks: AsyncIterable<Uint8Array>, options: ProbeOptions = {}): Promise<Probe> {
  const { isLines = false, wanted = [] } = options;
  const input = new Input();
  const walker = new Walker(input, null, true);
  const seen: Seen = { first: -1, isOneLine: false, isSeveral: false, isBroken: false };
  let isWhole = false;
  function* look(): Resumable {
    if (!(yield* hasValue(input))) return;
    seen.first = input.bytes[input.at] as number;
    const line = input.lineAt(input.at);
    yield* walker.walk();
    seen.isOneLine = input.lineAt(input.at) === line;
    while (yield* hasValue(input)) {
      seen.isSeveral = true;
      if (walker.sketch().count >= ENOUGH.records) return;
      yield* walker.walk();
    }
    isWhole = true;
  }
  const looking = look();
  const advance = (): boolean => {
    try {
      return looking.next().done === true;
    } catch (fault) {
      if (!(fault instanceof Fault || fault instanceof Oversized)) throw fault;
      seen.isBroken = true;
      return true;
    }
  };
  const hasEnough = (): boolean => {
    const all = findCandidates(walker.sketch(), false, wanted);
    const [best] = all;
    const isSettled = best && best.likelihood >= ENOUGH.records && best.place.arrangement !== 'columns';
    const hasWanted = wanted.every((path) => all.some(({ place }) => spellPath(place.path) === spellPath(path)));
    const isLongList = seen.first === ascii.OPEN_LIST && (walker.sketch().children[0]?.count ?? 0) >= ENOUGH.records;
    return (
      seen.isSeveral ||
      isLongList ||
      Boolean(isSettled && hasWanted && (best.place.arrangement !== 'rows' || best.names))
    );
  };

  const head: Buffer[] = [];
  let [read, nextCheck, isDone] = [0, ENOUGH.bytes, false];
  for await (const chunk of chunks) {
    if (read < HEAD_BYTES) head.push(Buffer.from(chunk.subarray(0, HEAD_BYTES - read)));
    read += chunk.length;
    if (!isDone) input.push(chunk);
    isDone ||= advance();
    if (!isDone && read > nextCheck) [isDone, nextCheck] = [hasEnough(), read * 2];
    if (isDone && read >= HEAD_BYTES) break;
  }
  input.finished = true;
  if (!isDone) advance();

  const top = walker.sketch();
  const framing = framingOf(seen, top, isLines, () => Buffer.concat(head).toString());
  const areRecords = framing === 'lines' || (framing === 'values' && seen.isSeveral);
  const candidates = findCandidates(top, areRecords, wanted);
  // Only JSON Lines can set a broken line aside, so a file that has one is not read as pages.
  if (seen.isBroken && areRecords) for (const each of candidates) if (each.place.path.length > 0) each.likelihood = 0;
  const own = top.count === 1 ? ownValues({ sketches: top.children, total: 1 }) : [];
  return {
    framing,
    candidates: candidates.sort((a, b) => b.likelihood - a.likelihood),
    areRecords,
    unfinished: isWhole ? undefined : top,
    ownValues: Object.fromEntries(own.map(({ key, text }) => [key, text])),
    isEmpty: seen.first < 0 && !seen.isBroken,
  };
}

function framingOf(
  { first, isOneLine, isSeveral, isBroken }: Seen,
  top: Sketch,
  isLines: boolean,
  head: () => string,
): Framing {
  const isList = first === ascii.OPEN_LIST;
  const [{ count = 0, objects = 0 } = {}] = top.children;
  if (!isSeveral && !isBroken) return isList ? 'walk' : isLines && isOneLine ? 'lines' : 'values';
  // Lists of objects one after another are pages of one list.
  if (isSeveral && isList && objects * 2 >= count) return 'walk';
  const lines = judgeLines(head());
  if (!lines.opensList && lines.areRecords) return 'lines';
  if (isSeveral) return isOneLine && (first === ascii.OPEN_OBJECT || isList) && lines.areMany ? 'lines' : 'values';
  return isList ? 'walk' : 'values';
}

function judgeLines(head: string): { areMany: boolean; areRecords: boolean; opensList: boolean } {
  const lines = head
    .split(/[\r\n]+/, LINES_JUDGED)
    .map((line) => line.trimEnd())
    .filter((line) => !/^\s*($|\/\/|```)/.test(line));
  const opening = lines.slice(0, 100);
  // Lines that were cut off still start as records do.
  const allStartAlike = lines.every((line) => line.startsWith('{"')) && countSound(lines) > 0;
  return {
    areMany: lines.length > 1 || head.length >= HEAD_BYTES / 4,
    areRecords: lines.length > 1 && (countSound(opening) * 2 >= opening.length || allStartAlike),
    opensList:
      /^\s*\[\s*($|\{)|\[$/.test(lines[0] ?? '') &&
      !(allStartAlike && !lines.slice(1).some((line) => line.endsWith('},'))),
  };
}
