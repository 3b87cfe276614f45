import { TagwellError } from '../../../shared/errors';
import { parseJsonAsTexts } from '../../../shared/types/json-text';
import { formatBytes, quoted } from '../../../shared/wording';
import { columnNames } from '../formats/sheet';
import type { Input } from '../json/input';
import { MAX_NESTING } from '../json/limits';
import { unwrap } from '../json/mongo';
import { Parser, parseText } from '../json/parser';
import { ARRAY, OBJECT, type Tape, VALUE_KEY } from '../json/tape';
import type { Layout, SourceField } from './layout';
import { EACH } from './places';
import { withoutWrappers } from './typed-values';
import type { Visitor } from './walker';

/** A record as it is read. It holds only until the next one is. */
export interface FileRecord {
  /** The record is token 0. */
  tape: Tape;
  /** The key that it stands under, in an object keyed by id. */
  id: string | undefined;
  /** The line of the file that one of its values is in. */
  lineOf(token: number): number;
}

/** A record that is being put together. */
interface Draft {
  /** Each as `"key":value`. */
  members: string[];
  id: string | undefined;
  line: number;
}

/** An object around the records, with those of its values that are carried into them. */
interface Enclosure {
  values: Map<string, string>;
  isClosed: boolean;
  /** A star leads to it, so it is one of many. */
  isRepeated: boolean;
}

/** Values by column, and records whose carried keys come after them, have to wait in memory. */
const MOST_HELD_BYTES = 256 * 1024 * 1024;
/** What holding one value costs beyond its text. */
const BYTES_PER_VALUE = 24;

function member(key: string, json: string): string {
  return `${JSON.stringify(key)}:${json}`;
}

/** Makes records of the values that a walker finds: it names cells, turns columns into rows, and adds keys from around them. */
export class Assembler implements Visitor {
  readonly wantedKeys: Set<string>;
  /** The carried keys that some enclosing object had. */
  readonly foundKeys: Set<string> = new Set();
  private readonly parser = new Parser();
  private readonly isPlain: boolean;
  private readonly lineOf = (token: number): number => this.input.lineAt(this.input.tape.start(token));
  private nameOf: ((column: number) => string) | undefined;
  private labels: unknown[] = [];
  private enclosures: Enclosure[] = [];
  private readonly waiting: { draft: Draft; enclosures: Enclosure[] }[] = [];
  private readonly columns = new Map<string, { labels: string[] | undefined; cells: string[] }>();
  private columnsLine = 0;
  private keysBeforeColumns = 0;
  private heldBytes = 0;

  constructor(
    private readonly name: string,
    private readonly input: Input,
    private readonly layout: Layout,
    private readonly onRecord: (record: FileRecord) => void,
  ) {
    const { place, names, carried = [], labelsKey, sourceField, hasTypedValues } = layout;
    this.wantedKeys = new Set([...carried.map(([from]) => from), ...(labelsKey === undefined ? [] : [labelsKey])]);
    this.isPlain =
      (place.arrangement ?? 'plain') === 'plain' && carried.length === 0 && !sourceField && !hasTypedValues;
    if (names !== 'first-row') this.nameOf = columnNames(names ?? []);
  }

  record(keys: readonly string[], index: number): void {
    const { tape } = this.input;
    const { place, names, hasTypedValues } = this.layout;
    if (this.isPlain && keys.length < 2) this.onRecord({ tape, id: keys[0], lineOf: this.lineOf });
    else if (place.arrangement === 'columns') this.addCell(keys);
    else if (place.arrangement === 'rows' && tape.kind(0) === ARRAY) {
      const cells = tape.children(0);
      if (names === 'first-row' && index === 0) this.nameOf = columnNames(cells.map((cell) => tape.text(cell).trim()));
      else {
        const nameOf = this.nameOf ?? columnNames([]);
        const label = this.labels[index];
        const labels = label === undefined ? [] : [typeof label === 'string' ? label : JSON.stringify(label)];
        this.add(
          cells.map((cell, column) => member(nameOf(column), tape.json(cell))),
          [...keys, ...labels],
        );
      }
    } else {
      const json = hasTypedValues ? withoutWrappers(tape, 0) : tape.json(0);
      const inside = tape.kind(unwrap(tape, 0)) === OBJECT ? json.slice(1, -1) : member(VALUE_KEY, json);
      this.add(inside.trim() === '' ? [] : [inside], keys);
    }
  }

  enterObject(depth: number, keys: readonly string[]): void {
    if (depth === this.layout.place.path.length) this.keysBeforeColumns = keys.length;
    if (this.wantedKeys.size === 0) return;
    const isRepeated = this.layout.place.path.slice(0, depth).includes(EACH);
    this.enclosures = [...this.enclosures, { values: new Map(), isClosed: false, isRepeated }];
  }

  wantedValue(key: string): void {
    const json = this.input.tape.json(0);
    this.foundKeys.add(key);
    if (key === this.layout.labelsKey) this.labels = [parseJsonAsTexts(json) ?? []].flat();
    this.enclosures.at(-1)?.values.set(key, json);
    this.release();
  }

  leaveObject(depth: number): void {
    const { path, arrangement } = this.layout.place;
    if (arrangement === 'columns' && depth === path.length) this.turnColumns();
    const left = this.enclosures.at(-1);
    if (!left) return;
    left.isClosed = true;
    this.enclosures = this.enclosures.slice(0, -1);
    this.release();
  }

  /** Hands over what still waits, in a file that breaks off. */
  finish(): void {
    this.turnColumns();
    while (this.enclosures.length > 0) this.leaveObject(-1);
  }

  private addCell(keys: readonly string[]): void {
    const [name = '', label] = keys.slice(this.keysBeforeColumns);
    if (this.columns.size === 0) this.columnsLine = this.lineOf(0);
    const column = this.columns.get(name) ?? { labels: label === undefined ? undefined : [], cells: [] };
    this.columns.set(name, column);
    const json = this.input.tape.json(0);
    this.hold(json.length + (label === undefined ? 0 : label.length + BYTES_PER_VALUE), 'has its values by column');
    column.cells.push(json);
    if (label !== undefined) column.labels?.push(label);
  }

  private turnColumns(): void {
    const columns = [...this.columns];
    this.columns.clear();
    this.heldBytes = 0;
    const positions = new Map<string, number>();
    const placed = columns.map(([name, { labels, cells }]) => {
      const ordered = labels ? ([] as string[]) : cells;
      labels?.forEach((label, index) => {
        if (!positions.has(label)) positions.set(label, positions.size);
        ordered[positions.get(label) as number] = cells[index] as string;
      });
      return { opening: member(name, ''), cells: ordered };
    });
    const labels = [...positions.keys()];
    const areRowNumbers = labels.every((label, index) => label === String(index));
    const count = placed.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    for (let row = 0; row < count; row++) {
      const members = placed.flatMap(({ opening, cells }) => (cells[row] === undefined ? [] : [opening + cells[row]]));
      this.queue({ members, id: areRowNumbers ? undefined : labels[row], line: this.columnsLine });
    }
  }

  /** The innermost key that a star matched is the record's id. Any others become fields. */
  private add(members: string[], keys: readonly string[]): void {
    const outer = keys
      .slice(0, -1)
      .map((key, index) => member(`parent_key${index === 0 ? '' : `_${index + 1}`}`, JSON.stringify(key)));
    this.queue({ members: [...outer, ...members], id: keys.at(-1), line: this.lineOf(0) });
  }

  private queue(draft: Draft): void {
    const { enclosures } = this;
    const carried = this.waiting.length === 0 ? this.carriedValues(enclosures) : undefined;
    if (carried) this.emit(draft, carried);
    else {
      this.hold(draft.members.join().length, 'has a carried key after its records');
      this.waiting.push({ draft, enclosures });
    }
  }

  private release(): void {
    let released = 0;
    for (const { draft, enclosures } of this.waiting) {
      const carried = this.carriedValues(enclosures);
      if (!carried) break;
      this.emit(draft, carried);
      released++;
    }
    this.waiting.splice(0, released);
    if (this.waiting.length === 0 && this.columns.size === 0) this.heldBytes = 0;
  }

  /** Each key's value in the nearest object that has it. Undefined while an object that may yet have one is open. */
  private carriedValues(enclosures: readonly Enclosure[]): [string, string][] | undefined {
    const values: [string, string][] = [];
    for (const [from, to] of this.layout.carried ?? []) {
      const at = enclosures.findLastIndex(({ values }) => values.has(from));
      if (enclosures.slice(at + 1).some(({ isClosed, isRepeated }) => !isClosed && (isRepeated || at < 0)))
        return undefined;
      const json = enclosures[at]?.values.get(from);
      if (json !== undefined) values.push([to, json]);
    }
    return values;
  }

  private emit(
    draft: Draft,
    carried: [string, string][],
    sourceField: SourceField | null = this.layout.sourceField ?? null,
  ): void {
    const { members, id, line } = draft;
    const added = sourceField ? [[sourceField.key, JSON.stringify(sourceField.value)] as const, ...carried] : carried;
    const tape = parseText(this.parser, `{${[...added.map(([key, json]) => member(key, json)), ...members].join()}}`);
    if (!tape) {
      const message = `${this.name}, line ${line}: values are nested more than ${MAX_NESTING} levels deep.`;
      throw new TagwellError('limit', message, 'Flatten that record in the program that wrote it.');
    }
    // An added key must not take the place of one that the record has.
    const keys =
      added.length === 0 ? [] : tape.children(0).flatMap((child, index) => (index % 2 === 0 ? [tape.text(child)] : []));
    const repeated = keys.slice(0, added.length).find((key, index) => keys.includes(key, index + 1));
    if (repeated === undefined) this.onRecord({ tape, id, lineOf: () => line });
    else if (repeated === sourceField?.key && sourceField.isRemembered) this.emit(draft, carried, null);
    else if (repeated === sourceField?.key) {
      const message = `${this.name}, line ${line}: the record has a key ${quoted(repeated)} of its own.`;
      throw new TagwellError('refused', message, 'Give the field for the file another name.', {
        flag: '--source-field',
      });
    } else
      this.emit(
        draft,
        carried.map(([key, json]) => [key === repeated ? `parent_${key}` : key, json]),
        sourceField,
      );
  }

  private hold(bytes: number, why: string): void {
    this.heldBytes += bytes + BYTES_PER_VALUE;
    if (this.heldBytes <= MOST_HELD_BYTES) return;
    const message = `${this.name} ${why}, and would need more than ${formatBytes(MOST_HELD_BYTES)} of memory.`;
    throw new TagwellError('limit', message, 'Write it as one record a line, or split it.');
  }
}
