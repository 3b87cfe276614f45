import { TagwellError } from '../../../shared/errors';
import type { Conversion } from '../../../shared/imports';
import type { ColumnType, KeyPath } from '../../../shared/tables';
import { mendMojibake } from '../../../shared/types/mojibake';
import { formatCount } from '../../../shared/wording';
import { MAX_FIELDS, MAX_FLATTENED_DEPTH, MAX_FLATTENED_KEYS } from '../json/limits';
import { unwrap } from '../json/mongo';
import { Parser, parseText } from '../json/parser';
import { isString, NULL, OBJECT, STEP, type Tape, VALUE_KEY } from '../json/tape';
import { classify } from './classify';
import { convert, fitToType, isJsonInText } from './convert';
import { countValue, noValues, type ValueFacts } from './facts';
import { Form, formsThatFit } from './forms';
import { KeyNode } from './key-tree';
import { plainName } from './names';
import { type Trial, type TrialResults, Trials } from './trials';

/** What a scan learned about one key. Its values are counted with the key's conversion applied, if it has one. */
export interface KeyFacts extends ValueFacts, TrialResults {
  path: KeyPath;
  /** How many of its values are objects. */
  objects: number;
  /** The first values as the file has them, from which conversions are offered. */
  sample: string[];
  /** The values that hold twice-encoded text. */
  garbled: number;
  /** The values whose leading zeros a conversion to numbers drops. */
  padded: number;
  /** The tags that an added field takes from this key's objects, if the scan was asked for them. */
  addedTags: Trial | undefined;
  /** The ids of keys with the same plain name that some record has together with this one. */
  clashes: string[];
  /** Null if its objects have too many keys, or lie too deep, to be flattened. */
  children: KeyFacts[] | null;
}

/** What a scan learned about all records. */
export interface Census {
  records: number;
  keys: KeyFacts[];
  /** The ids of an object keyed by id. */
  ids: KeyFacts | null;
  repeatedKeys: number;
}

/** How values are to be read while they are counted. The first two are by key id. */
export interface CensusOptions {
  conversions?: Record<string, Conversion>;
  /** Types that the user chose, for keys where the forms alone do not tell which values fit. */
  types?: Record<string, ColumnType>;
  /** Try conversions that could be suggested. */
  triesConversions?: boolean;
}

export function keyId(path: KeyPath): string {
  return JSON.stringify(path);
}

/** The records' ids have no key of their own. */
export const IDS_PATH: KeyPath = [];
/** Ends the path that stands for the field of tags which is added beside a list of objects. */
export const ADDED_TAGS = '[tags]';

const SAMPLE = { values: 100, bytes: 2000 };

interface Tally {
  facts: Omit<KeyFacts, 'children' | keyof TrialResults>;
  conversion: Conversion | undefined;
  chosen: { type: ColumnType; accepts: Form[] } | undefined;
  trials: Trials | undefined;
  flattenable: boolean;
  /** The other keys with the same plain name. */
  twins: Tally[];
  lastRecord: number;
}

/** Counts the forms of every key's values, over all records. Its memory does not grow with their number. */
export class CensusTaker {
  /** Whether the bytes in hand may hold twice-encoded text. Looking into every string would slow all files down. */
  mayBeGarbled = false;
  private readonly byName = new Map<string, Tally[]>();
  private readonly root: KeyNode<Tally>;
  private readonly idParser = new Parser();
  private records = 0;

  constructor(private readonly options: CensusOptions) {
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
        'If the keys are ids, take each value as a record: end the path of the records with *. Otherwise split the file by keys.',
        { flag: '--records' },
      );
    }
  }

  census(): Census {
    let repeatedKeys = 0;
    const factsOf = (node: KeyNode<Tally>): KeyFacts => {
      const { facts, trials, flattenable } = node.data;
      repeatedKeys += node.repeats;
      return {
        ...structuredClone(facts),
        ...(trials?.results(facts) ?? { trials: [], disputed: [] }),
        children: flattenable ? [...node.children.values()].map(factsOf) : null,
      };
    };
    const { children, ...ids } = factsOf(this.root);
    const hasIds = ids.counts.some((count) => count > 0);
    return {
      records: this.records,
      keys: children ?? [],
      ids: hasIds ? { ...ids, children: null } : null,
      repeatedKeys,
    };
  }

  private newTally(path: KeyPath): Tally {
    const { conversions = {}, types = {}, triesConversions } = this.options;
    const conversion = conversions[keyId(path)];
    const pluck = conversions[keyId([...path, ADDED_TAGS])];
    const type = types[keyId(path)];
    const name = plainName(path);
    const twins = name === '' ? [] : (this.byName.get(name) ?? []);
    const addedTags = pluck && { ...noValues(), conversion: pluck };
    const tally: Tally = {
      facts: Object.assign(noValues(), { path, objects: 0, sample: [], garbled: 0, padded: 0, clashes: [], addedTags }),
      conversion,
      chosen: type && { type, accepts: formsThatFit(type, true) },
      trials: triesConversions && !conversion ? new Trials() : undefined,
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
    const { facts, conversion, chosen, trials } = tally;
    const token = unwrap(tape, wrapped);
    const kind = tape.kind(token);
    if (tally.twins.length > 0) this.noteClashes(tally);
    tally.lastRecord = this.records;
    if (kind !== NULL && facts.sample.length < SAMPLE.values && tape.end(token) - tape.start(token) <= SAMPLE.bytes) {
      facts.sample.push(tape.json(token));
    }
    if (this.mayBeGarbled && isGarbled(tape, token)) facts.garbled++;
    if (conversion?.kind === 'number' && /^\s*0\d/.test(tape.text(token))) facts.padded++;
    if (conversion || chosen) countAsRead(facts, tape, token, conversion, chosen);
    else {
      const form = classify(tape, token);
      countValue(facts, form, tape, token);
      if (trials && !trials.isOver) trials.add(tape, token, form);
    }
    if (facts.addedTags) countAsRead(facts.addedTags, tape, token, facts.addedTags.conversion, undefined);
    if (kind !== OBJECT) return;
    facts.objects++;
    tally.flattenable &&= this.observeMembers(node, tape, token, MAX_FLATTENED_KEYS);
  }

  private noteClashes(tally: Tally): void {
    for (const twin of tally.twins.filter((other) => other.lastRecord === this.records)) {
      tally.facts.clashes.push(keyId(twin.facts.path));
      twin.facts.clashes.push(keyId(tally.facts.path));
      tally.twins = tally.twins.filter((other) => other !== twin);
      twin.twins = twin.twins.filter((other) => other !== tally);
    }
  }
}

/** Counts a value as the row encoder will read it: through the conversion, and then into the chosen type. */
function countAsRead(
  facts: ValueFacts,
  source: Tape,
  original: number,
  conversion: Conversion | undefined,
  chosen: Tally['chosen'],
): void {
  const tape = conversion && source.kind(original) !== NULL ? convert(source, original, conversion) : source;
  if (!tape) {
    countValue(facts, Form.Unconverted, source, original);
    return;
  }
  const token = tape === source ? original : 0;
  const form = classify(tape, token);
  const isOpened = chosen && isJsonInText(chosen.type, tape, token);
  const fitted = chosen && (isOpened || !chosen.accepts.includes(form)) && fitToType(tape, token, form, chosen.type);
  if (fitted) countValue(facts, classify(fitted, 0), fitted, 0);
  else countValue(facts, isOpened ? Form.Unconverted : form, tape, token);
}

function isGarbled(tape: Tape, token: number): boolean {
  for (let inner = token; inner < tape.next(token); inner += STEP) {
    const text = isString(tape.kind(inner)) ? tape.text(inner) : '';
    if (mendMojibake(text) !== text) return true;
  }
  return false;
}

/** A lead byte and a following byte of UTF-8 that were each encoded again, as bytes or as escapes. */
const TWICE_ENCODED =
  /\xc3[\x82-\xb4](?:\xc2[\x80-\xbf]|[\xc5\xc6\xcb\xe2])|\\u00[c-f][\da-f]\\u(?:00[89ab]|0[12]|2[01])/i;

export function mayHoldMojibake(chunk: Uint8Array): boolean {
  const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  return (bytes.includes(0xc3) || bytes.includes('\\u00')) && TWICE_ENCODED.test(bytes.toString('latin1'));
}
