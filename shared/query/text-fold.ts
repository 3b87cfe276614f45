import { foldWords } from './fold';

/** A character with the marks that combine with it, Korean and half-width Japanese ones too. */
const CLUSTER = /.[\p{M}\u1160-\u11ff\uff9e\uff9f]*/suy;
/** Variation selectors are marks too, but follow symbols. */
const WORD_CHARACTER = /^(?![\ufe00-\ufe0f])[\p{L}\p{N}\p{M}_]/u;
const WITHOUT_SPACES =
  /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Bopomofo}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}\p{sc=Yi}ーｰ]/u;

const SEPARATOR = 0;
export const WORD = 1;
/** Of a script that is written without spaces, where a word may end anywhere. */
export const UNSPACED = 2;

interface Cluster {
  folded: string;
  kind: number;
}

/** A text in the form of `foldWords`, a UTF-16 unit a position. */
export interface FoldedText {
  length: number;
  units: Uint16Array;
  kinds: Uint8Array;
  /** Where each unit came from in the original. */
  origins: Uint32Array;
}

function describe(cluster: string): Cluster {
  const kind = WITHOUT_SPACES.test(cluster) ? UNSPACED : WORD_CHARACTER.test(cluster) ? WORD : SEPARATOR;
  return { folded: foldWords(cluster), kind };
}

const ASCII = Array.from({ length: 128 }, (_, code) => describe(String.fromCharCode(code)));
const SPACE = 32;
const FIRST_MARK = 0x300;
const CHARACTERS_PER_TURN = 200_000;

/** Folds a text, pausing now and then so that a long one does not hold up the process. */
export function* foldText(text: string): Generator<void, FoldedText> {
  // Folding makes at most three units of one. Memory that is never written costs nothing.
  const room = text.length * 3 + 1;
  const [units, kinds, origins] = [new Uint16Array(room), new Uint8Array(room), new Uint32Array(room)];
  const seen = new Map<string, Cluster>();
  let length = 0;
  let pauseAt = CHARACTERS_PER_TURN;
  for (let at = 0; at < text.length; ) {
    let cluster = text.charCodeAt(at + 1) >= FIRST_MARK ? undefined : ASCII[text.charCodeAt(at)];
    let width = 1;
    if (!cluster) {
      CLUSTER.lastIndex = at;
      const written = CLUSTER.exec(text)?.[0] ?? ' ';
      cluster = seen.get(written) ?? describe(written);
      seen.set(written, cluster);
      width = written.length;
    }
    for (let index = 0; index < cluster.folded.length; index++) {
      const unit = cluster.folded.charCodeAt(index);
      if (unit === SPACE && units[length - 1] === SPACE) continue;
      units[length] = unit;
      kinds[length] = cluster.kind;
      origins[length++] = at;
    }
    at += width;
    if (at < pauseAt) continue;
    pauseAt = at + CHARACTERS_PER_TURN;
    yield;
  }
  origins[length] = text.length;
  return { length, units, kinds, origins };
}
