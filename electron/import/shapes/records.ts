import { breaksOff, describeFault, explainFault } from '../json/faults';
import { Input, Oversized, type Resumable } from '../json/input';
import { Fault } from '../json/parser';
import { hasValue, readLines, readValues } from '../json/top-level';
import { Assembler, type FileRecord } from './assembler';
import type { Layout } from './layout';
import { EACH } from './places';
import { Walker } from './walker';

/** Text that could not be read as a record. */
export interface BrokenText {
  text: string;
  line: number;
  reason: string;
}

export interface RecordSink {
  record(record: FileRecord): void;
  broken(broken: BrokenText): void;
}

/** Turns a file's UTF-8, in chunks cut anywhere, into records. */
export class RecordReader {
  private readonly input = new Input();
  private readonly steps: Resumable;
  readonly walker: Walker;
  readonly assembler: Assembler;
  /** The line at which the file broke off, if it was salvaged. */
  salvagedAt: number | undefined;

  constructor(
    private readonly name: string,
    layout: Layout,
    private readonly salvage: boolean,
    private readonly sink: RecordSink,
    sketches = false,
  ) {
    const { input } = this;
    const visitor = new Assembler(name, input, layout, (record) => sink.record(record));
    const { path, arrangement } = layout.place;
    const noKeys: string[] = [];
    let index = 0;
    const onRecord = (): void => visitor.record(noKeys, index++);
    this.assembler = visitor;
    this.walker = new Walker(
      input,
      { path: arrangement === 'columns' ? [...path, EACH, EACH] : path, visitor },
      sketches,
    );
    if (layout.framing === 'walk') this.steps = this.walkEach();
    else if (layout.framing === 'values') this.steps = readValues(input, onRecord);
    else {
      this.steps = readLines(input, onRecord, (end, fault) => {
        this.setAside(end, `The line is not JSON: ${describeFault(input, fault)}`);
      });
    }
  }

  push(chunk: Uint8Array): void {
    this.input.push(chunk);
    this.advance();
  }

  finish(): void {
    this.input.finished = true;
    this.advance();
    this.assembler.finish();
  }

  private *walkEach(): Resumable {
    for (let first = true; yield* hasValue(this.input); first = false) {
      // Only another list or object can be a further page. Anything else is damage.
      const { bytes, at } = this.input;
      if (!first && !'[{'.includes(String.fromCharCode(bytes[at] as number)))
        throw new Fault(at, 'the end of the file');
      yield* this.walker.walk();
    }
  }

  private advance(): void {
    const { input } = this;
    try {
      this.steps.next();
    } catch (fault) {
      if (!(fault instanceof Fault || fault instanceof Oversized)) throw fault;
      if (!this.salvage || !breaksOff(input, fault)) throw explainFault(this.name, input, fault);
      this.salvagedAt = input.lineAt(input.end);
      this.setAside(input.end, 'The file breaks off in this record');
    }
  }

  private setAside(end: number, reason: string): void {
    const { input } = this;
    // Postgres cannot hold U+0000, so it is kept in its JSON spelling.
    const text = input.bytes.toString('utf8', input.at, end).replaceAll('\0', '\\u0000');
    if (text.trim() !== '') this.sink.broken({ text, line: input.lineAt(input.at), reason });
  }
}
