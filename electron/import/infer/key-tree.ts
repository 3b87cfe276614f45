import type { KeyPath } from '../../../shared/tables';
import { STEP, type Tape, wordAt } from '../json/tape';

/** One key among those that records have, with what its user keeps about it. */
export class KeyNode<Data> {
  readonly children: Map<string, KeyNode<Data>> = new Map();
  /** Its value in the object that was last read. */
  token = 0;
  /** The keys of the object that was last read here. Only the first `memberCount` are current. */
  readonly members: KeyNode<Data>[] = [];
  memberCount = 0;
  /** How often a key came twice in one object here. */
  repeats = 0;
  private visit = 0;
  private seenIn = 0;
  /** The key as the file first spelled it, from after its opening quote, in words of four bytes. */
  private spelling: Int32Array = new Int32Array(0);
  private spelledBytes = 0;
  /** Records mostly list their keys in one order, so the key that followed last time is tried first. */
  private firstChild: KeyNode<Data> | undefined;
  private follower: KeyNode<Data> | undefined;

  constructor(
    readonly path: KeyPath,
    readonly data: Data,
    private readonly newData: (path: KeyPath) => Data,
  ) {}

  child(key: string): KeyNode<Data> {
    let child = this.children.get(key);
    if (!child) {
      const path = [...this.path, key];
      child = new KeyNode(path, this.newData(path), this.newData);
      this.children.set(key, child);
    }
    return child;
  }

  /** Fills `members` from an object. Of a repeated key the last value counts. It gives up beyond `mostKeys`. */
  read(tape: Tape, object: number, mostKeys: number): boolean {
    const visit = ++this.visit;
    const end = tape.next(object);
    let count = 0;
    let previous: KeyNode<Data> | undefined;
    for (let key = object + STEP; key < end; key = tape.next(key + STEP)) {
      let child = previous ? previous.follower : this.firstChild;
      if (!child?.isSpelled(tape, key)) {
        child = this.child(tape.text(key));
        if (this.children.size > mostKeys) return false;
        if (child.spelledBytes === 0) child.learnSpelling(tape, key);
        if (previous) previous.follower = child;
        else this.firstChild = child;
      }
      if (child.seenIn === visit) this.repeats++;
      else this.members[count++] = child;
      child.seenIn = visit;
      child.token = key + STEP;
      previous = child;
    }
    this.memberCount = count;
    return true;
  }

  private learnSpelling(tape: Tape, key: number): void {
    const start = tape.start(key) + 1;
    const length = tape.end(key) - start;
    this.spelledBytes = length;
    this.spelling = Int32Array.from({ length: (length + 3) >> 2 }, (_, word) =>
      wordAt(tape.words, start + word * 4, length - word * 4),
    );
  }

  private isSpelled(tape: Tape, key: number): boolean {
    const { spelling, spelledBytes } = this;
    const start = tape.start(key) + 1;
    if (tape.end(key) - start !== spelledBytes) return false;
    for (let word = 0; word < spelling.length; word++) {
      if (wordAt(tape.words, start + word * 4, spelledBytes - word * 4) !== spelling[word]) return false;
    }
    return true;
  }
}
