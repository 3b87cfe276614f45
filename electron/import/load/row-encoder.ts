import type { KeyPath } from '../../../shared/tables';
import { whyTooBig } from '../../../shared/types/fit';
import { parseJsonAsTexts } from '../../../shared/types/json-text';
import { arrayLiteral } from '../../../shared/types/tags';
import { IDS_PATH } from '../infer/census';
import { classify } from '../infer/classify';
import { convert, fitToType, isJsonInText } from '../infer/convert';
import { FORM_COUNT, Form } from '../infer/forms';
import { KeyNode } from '../infer/key-tree';
import { ZERO } from '../json/ascii';
import { unwrap } from '../json/mongo';
import { Parser, parseText } from '../json/parser';
import { ARRAY, NULL, OBJECT, STRING, type Tape, VALUE_KEY } from '../json/tape';
import type { FileRecord } from '../shapes/assembler';
import type { BrokenText, RecordSink } from '../shapes/records';
import { CopyBuffer } from './copy-buffer';
import type { LoadColumn, LoadJob, LoadProblem } from './job';
import { whyMisfit } from './misfit';
import { RowBudget } from './row-budget';
import { TagCounter } from './tag-counter';
import { cellOf, writeValue } from './write-value';

const MISSING = -1;
/** The record has null or a plain value in place of an object around the key, or an object in place of its value. */
const DISPLACED = -2;
/** The id of a record in an object keyed by id. */
const ID = -3;

interface Column extends LoadColumn {
  fits: Uint8Array;
  counter: TagCounter | undefined;
  /** The current record's value, or why it has none. */
  token: number;
}

/** Where a key's value goes. A key with neither a column nor any below it is left out. */
interface Route {
  column?: Column;
  added?: Column;
  withoutColumn?: LoadJob['withoutColumn'][number];
  below: Column[];
  isBranch: boolean;
}

/** Turns records into rows for COPY. What does not fit becomes a problem, and its cell null. */
export class RowEncoder implements RecordSink {
  readonly out: CopyBuffer = new CopyBuffer();
  readonly columns: Column[];
  problems: LoadProblem[] = [];
  file = '';
  private row: number;
  private readonly root: KeyNode<Route>;
  private readonly budget: RowBudget;
  private readonly idParser = new Parser();

  constructor(private readonly job: LoadJob) {
    const newRoute = (): Route => ({ below: [], isBranch: false });
    this.root = new KeyNode(IDS_PATH, newRoute(), newRoute);
    this.row = job.firstRow - 1;
    this.budget = new RowBudget(job.columns.length);
    this.columns = job.columns.map((column) => ({
      ...column,
      fits: Uint8Array.from({ length: FORM_COUNT }, (_, form) => Number(column.accepts.includes(form as Form))),
      counter: column.countTags ? new TagCounter() : undefined,
      token: MISSING,
    }));
    for (const column of this.columns) {
      for (const path of column.paths) this.routeTo(path, column)[column.isAdded ? 'added' : 'column'] = column;
    }
    for (const withoutColumn of job.withoutColumn)
      for (const path of withoutColumn.paths) this.routeTo(path).withoutColumn = withoutColumn;
  }

  get records(): number {
    return this.row - this.job.firstRow + 1;
  }

  record(record: FileRecord): void {
    const { out, columns, root } = this;
    const { tape, id } = record;
    const { withMarks, withTexts, only } = this.job;
    this.row++;
    if (only && ((only[Math.floor(this.row / 8)] ?? 0) & (1 << (this.row % 8))) === 0) return;
    for (const column of columns) column.token = MISSING;
    const isObject = tape.kind(unwrap(tape, 0)) === OBJECT;
    if (isObject) this.routeMembers(record, root, 0);
    else this.route(record, root.child(VALUE_KEY), 0);
    if (id !== undefined) this.routeId(record, id);

    out.int16(1 + columns.length + (withMarks ? 1 : 0) + (withTexts ? 3 : 0));
    out.bigint(this.row);
    this.budget.reset();
    for (const column of columns) {
      if (column.token >= 0) this.cell(record, column, tape, column.token);
      else if (column.token === ID) this.cell(record, column, parseText(this.idParser, JSON.stringify(id)) as Tape, 0);
      else out.null();
    }
    if (withMarks) {
      out.int32(columns.length);
      for (const { token } of columns) out.byte(token === MISSING ? ZERO : ZERO + 1);
    }
    if (!withTexts) return;
    out.text(recordText(tape, isObject, id));
    out.text(this.file);
    out.bigint(record.lineOf(0));
  }

  broken({ text, line, reason }: BrokenText): void {
    this.problems.push({ row: this.row, field: null, original: text, reason, file: this.file, line });
  }

  private routeTo(path: KeyPath, column?: Column): Route {
    let node = this.root;
    for (const key of path) {
      node.data.isBranch = true;
      if (column) node.data.below.push(column);
      node = node.child(key);
    }
    return node.data;
  }

  private routeId(record: FileRecord, id: string): void {
    const { column, withoutColumn } = this.root.data;
    if (column) column.token = ID;
    else if (withoutColumn)
      this.problem(
        record,
        withoutColumn.name,
        parseText(this.idParser, JSON.stringify(id)) as Tape,
        0,
        withoutColumn.reason,
      );
  }

  private routeMembers(record: FileRecord, node: KeyNode<Route>, object: number): void {
    node.read(record.tape, object, Number.POSITIVE_INFINITY);
    for (let index = 0; index < node.memberCount; index++) {
      const member = node.members[index] as KeyNode<Route>;
      this.route(record, member, member.token);
    }
  }

  private route(record: FileRecord, node: KeyNode<Route>, token: number): void {
    const { column, added, withoutColumn, below, isBranch } = node.data;
    const { tape } = record;
    if (added) added.token = token;
    if (column && !isBranch && !column.passesObjects) {
      column.token = token;
      return;
    }
    const kind = tape.kind(unwrap(tape, token));
    if (kind === OBJECT && (column ? column.passesObjects : isBranch)) {
      if (column?.token === MISSING) column.token = DISPLACED;
      this.routeMembers(record, node, token);
      return;
    }
    if (column) column.token = token;
    else if (withoutColumn && kind !== NULL)
      this.problem(record, withoutColumn.name, tape, token, withoutColumn.reason);
    for (const each of below) if (each.token === MISSING) each.token = DISPLACED;
  }

  private cell(record: FileRecord, column: Column, source: Tape, original: number): void {
    const { out } = this;
    if (source.kind(original) === NULL) {
      out.null();
      return;
    }
    const start = out.size;
    const reason = this.write(column, source, unwrap(source, original));
    if (reason === undefined) return;
    out.size = start;
    out.null();
    this.problem(record, column.name, source, original, reason);
  }

  /** Writes a value, or says why it does not fit. */
  private write(column: Column, source: Tape, unwrapped: number): string | undefined {
    const { out, budget } = this;
    const { type, conversion, declared, counter } = column;
    let tape = conversion ? convert(source, unwrapped, conversion) : source;
    if (!tape) return whyMisfit(column, Form.Unconverted, source, unwrapped);
    let token = conversion ? 0 : unwrapped;
    let form = type === 'text' && tape.kind(token) === STRING ? Form.Text : classify(tape, token);
    if (column.isTypeChosen && (column.fits[form] === 0 || isJsonInText(type, tape, token))) {
      const fitted = fitToType(tape, token, form, type);
      if (!fitted) return whyMisfit(column, form, source, unwrapped);
      [tape, token, form] = [fitted, 0, classify(fitted, 0)];
    }
    if (column.fits[form] === 0) return whyMisfit(column, form, source, unwrapped);
    const tooBig = declared && whyTooBig(declared, cellOf(type, tape, token));
    if (tooBig) return tooBig;
    if (budget.isTight && !budget.spend(type, tape.end(token) - tape.start(token))) {
      return 'does not fit into the row any more: Postgres allows a row about 8 kB of short values';
    }
    counter?.nextRow();
    if (declared?.baseType.endsWith('[]') && declared.type === 'other' && tape.kind(token) === ARRAY) {
      out.text(arrayLiteral(parseJsonAsTexts(tape.json(token)) ?? tape.json(token)));
    } else writeValue(out, type, tape, token, counter);
    return undefined;
  }

  private problem(record: FileRecord, field: string, tape: Tape, token: number, reason: string): void {
    const line = record.lineOf(tape === record.tape ? token : 0);
    this.problems.push({ row: this.row, field, original: tape.json(token), reason, file: this.file, line });
  }
}

/** The record as it can be loaded again by itself, so with its id if that stood outside it. */
function recordText(tape: Tape, isObject: boolean, id: string | undefined): string {
  const json = tape.json(0);
  if (id === undefined) return json;
  const members = isObject ? json.slice(1) : `"${VALUE_KEY}":${json}}`;
  return `{"key":${JSON.stringify(id)}${members.trim() === '}' ? '' : ','}${members}`;
}
