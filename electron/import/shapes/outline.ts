import type { KeyPath } from '../../../shared/tables';
import { type Candidate, type Place, spellPlace } from './places';

const MOST_CANDIDATES = 400;
/** Members are alike if on average each key is in this many of them. */
const LEAST_KEY_REUSE = 1.5;
const MOST_KEYS_COMPARED = 5000;

/** The places that could hold records, as far as a file has been read. */
export class Outline {
  private readonly found = new Map<string, Candidate>();

  /** The entry for a place, whose counts the caller keeps up. */
  enter(place: Place): Candidate {
    const spelling = spellPlace(place);
    const candidate = this.found.get(spelling) ?? { ...place, count: 0, objects: 0 };
    if (this.found.size >= MOST_CANDIDATES) {
      const small = this.candidates().sort((a, b) => a.objects - b.objects);
      for (const each of small.slice(0, MOST_CANDIDATES / 2)) this.remove(each);
    }
    this.found.set(spelling, candidate);
    return candidate;
  }

  remove(place: Place): void {
    this.found.delete(spellPlace(place));
  }

  candidates(): Candidate[] {
    return [...this.found.values()];
  }
}

/** Follows one object's members, and keeps it in the outline for as long as it looks keyed by id. */
export class KeyedWatch {
  private members = 0;
  private keyUses = 0;
  private readonly keys = new Set<string>();
  private ruledOut = false;

  constructor(
    private readonly outline: Outline,
    private readonly path: KeyPath,
  ) {}

  /** `keys` are those of a member that is a plain object, and null for any other member. */
  add(keys: readonly string[] | null): void {
    if (this.ruledOut) return;
    this.ruledOut = keys === null;
    this.members++;
    if (keys && this.keys.size < MOST_KEYS_COMPARED) {
      this.keyUses += keys.length;
      for (const key of keys) this.keys.add(key);
    }
    if (this.members < 2) return;
    const place = { path: this.path, keyed: true };
    if (!this.ruledOut && this.keys.size > 0 && this.keyUses >= this.keys.size * LEAST_KEY_REUSE) {
      Object.assign(this.outline.enter(place), { count: this.members, objects: this.members });
    } else this.outline.remove(place);
  }
}
