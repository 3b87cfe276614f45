import { TagwellError } from '../../../shared/errors';
import type { Conversion } from '../../../shared/imports';
import type { KeyPath } from '../../../shared/tables';
import { formatCount, shorten } from '../../../shared/wording';
import { unwrap } from '../json/mongo';
import { Parser, parseText } from '../json/parser';
import { ARRAY, isString, NULL, OBJECT, STEP, type Tape } from '../json/tape';
import { classify, lastMoment } from './classify';
import { convert } from './convert';
import { FORM_COUNT, Form, type FormCounts } from './forms';
import { KeyNode, VALUE_KEY } from './key-tree';
import { MAX_FIELDS, MAX_FLATTENED_DEPTH, MAX_FLATTENED_KEYS } from './limits';
import { plainName } from './names';

/** What a scan learned about one key. */
export interface KeyFacts {
  path: KeyPath;
  /** With the key's conversion applied, if it has one. */
  counts: FormCounts;
  /** How many of its values are objects. */
  objects: number;
  /** The first few distinct values of each form, as JSON, perhaps cut. */
  examples: string[][];
  /** The first values as the file has them, from which conversions are offered. */
  sample: string[];
  /** Times with digits beyond the microsecond. */
  finer: number;
  /** The strings that would be tags: how many, their bytes, and the bytes of the longest. */
  tags: { count: number; bytes: number; longest: number };
  /** The ids of keys with the same plain name that some record has together with this one. */
  clashes: string[];
  /** Null if its objects have too many keys, or lie too deep, to be flattened. */
  children: KeyFacts[] | null;
}

export interface Census {
  records: number;
  keys: KeyFacts[];
  /** The ids of an object keyed by id. */
  ids: KeyFacts | null;
  repeatedKeys: number;
}

export function keyId(path: KeyPath): string {
  return JSON.stringify(path);
}

/** The records' ids have no key of their own. */
export const IDS_PATH: KeyPath = [];

const EXAMPLES = { kept: 3, tried: 50, bytes: 400 };
const SAMPLE = { values: 100, bytes: 2000 };

interface Tally extends Omit<KeyFacts, 'children'> {
  conversion: Conversion | undefined;
  flattenable: boolean;
  /** The other keys with the same plain name. */
  twins: Tally[];
  lastRecord: number;
}

/** Counts the forms of every key's values, over all records. Its memory does not grow with their number. */
export class CensusTaker {
  private readonly byName = new Map<string, Tally[]>();
  private readonly root: KeyNode<Tally>;
  private readonly idParser = new Parser();
  private records = 0;

  constructor(private readonly conversions: Readonly<Record<string, Conversion>>) {
    this.root = new KeyNode(IDS_PATH, this.newTally(IDS_PATH), (path) => this.newTally(path));
  }

  add(tape: Tape, id: string | undefined): void {
    const { root } = this;
    this.records++;
    const idTape = id === undefined ? undefined : parseText(this.idParser, JSON.stringify(id));
    if (idTape) this.observe(root, idTape, 0);
    if (tape.kind(unwrap(tape, 0)) !== OBJECT) this.observe(root.child(VALUE_KEY), tape, 0);
    else if (!this.observeMembers(root, tape, 0, MAX_FIELDS)) {
      throw new TagwellError(
        'limit',
        `The records have more than ${formatCount(MAX_FIELDS)} different keys, and a table holds no more fields.`,
        'If the keys are ids, take each value as a record. Otherwise split the file by keys.',
        { flag: '--records "*"' },
      );
    }
  }

  shape(): Census {
    let repeatedKeys = 0;
    const facts = (node: KeyNode<Tally>): KeyFacts => {
      const { conversion: _, twins: __, lastRecord: ___, flattenable, ...rest } = node.data;
      repeatedKeys += node.repeats;
      return { ...structuredClone(rest), children: flattenable ? [...node.children.values()].map(facts) : null };
    };
    const { children, ...ids } = facts(this.root);
    const hasIds = ids.counts.some((count) => count > 0);
    return {
      records: this.records,
      keys: children ?? [],
      ids: hasIds ? { ...ids, children: null } : null,
      repeatedKeys,
    };
  }

  private newTally(path: KeyPath): Tally {
    const conversion = this.conversions[keyId(path)];
    const name = plainName(path);
    const twins = name === '' ? [] : (this.byName.get(name) ?? []);
    const tally: Tally = {
      path,
      counts: new Array(FORM_COUNT).fill(0),
      objects: 0,
      examples: Array.from({ length: FORM_COUNT }, () => []),
      sample: [],
      finer: 0,
      tags: { count: 0, bytes: 0, longest: 0 },
      clashes: [],
      conversion,
      flattenable: path.length === 0 || (path.length < MAX_FLATTENED_DEPTH && !conversion),
      twins: [...twins],
      lastRecord: 0,
    };
    for (const twin of twins) twin.twins.push(tally);
    this.byName.set(name, [...twins, tally]);
    return tally;
  }

  private observeMembers(node: KeyNode<Tally>, tape: Tape, object: number, mostKeys: number): boolean {
    if (!node.read(tape, object, mostKeys)) return false;
    for (let index = 0; index < node.memberCount; index++) {
      const member = node.members[index] as KeyNode<Tally>;
      this.observe(member, tape, member.token);
    }
    return true;
  }

  private observe(node: KeyNode<Tally>, tape: Tape, wrapped: number): void {
    const tally = node.data;
    const token = unwrap(tape, wrapped);
    const kind = tape.kind(token);
    if (tally.twins.length > 0) this.noteClashes(tally);
    tally.lastRecord = this.records;
    if (kind !== NULL && tally.sample.length < SAMPLE.values && tape.end(token) - tape.start(token) <= SAMPLE.bytes) {
      tally.sample.push(tape.json(token));
    }
    const converted = tally.conversion && kind !== NULL ? convert(tape, token, tally.conversion) : undefined;
    if (converted) count(tally, classify(converted, 0), converted, 0);
    else count(tally, tally.conversion && kind !== NULL ? Form.Unconverted : classify(tape, token), tape, token);
    if (kind !== OBJECT) return;
    tally.objects++;
    tally.flattenable &&= this.observeMembers(node, tape, token, MAX_FLATTENED_KEYS);
  }

  private noteClashes(tally: Tally): void {
    for (const twin of tally.twins.filter((other) => other.lastRecord === this.records)) {
      tally.clashes.push(keyId(twin.path));
      twin.clashes.push(keyId(tally.path));
      tally.twins = tally.twins.filter((other) => other !== twin);
      twin.twins = twin.twins.filter((other) => other !== tally);
    }
  }
}

function count(tally: Tally, form: Form, tape: Tape, token: number): void {
  if ((tally.counts[form] as number)++ < EXAMPLES.tried) noteExample(tally.examples[form] as string[], tape, token);
  if ((form === Form.Timestamptz || form === Form.Timestamp) && lastMoment.finer) tally.finer++;
  const { tags } = tally;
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
