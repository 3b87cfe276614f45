import * as ascii from './ascii';
import { END, type Input, MORE, type Resumable } from './input';
import { Fault } from './parser';
import { OBJECT } from './tape';

/** Takes the record on the input's tape. */
type OnRecord = () => void;

const BYTE_ORDER_MARK = Buffer.from('\uFEFF');
/** A comma, the record separator of JSON text sequences, and the padding and end mark of old programs. */
const FILLERS = new Set([ascii.COMMA, 0x1e, 0x00, 0x1a]);

/** Moves to the next top-level value, past what may stand between them. Returns its first byte, `END` or `MORE`. */
function seekValue(input: Input): number {
  for (;;) {
    const byte = input.peek();
    if (byte === ascii.OPEN_OBJECT) return byte;
    if (FILLERS.has(byte)) input.at++;
    else if (byte === ascii.BACKTICK || byte === BYTE_ORDER_MARK[0]) {
      const end = input.lineEnd(input.at);
      if (end === MORE) return MORE;
      const line = input.bytes.subarray(input.at, end);
      if (line.subarray(0, 3).equals(BYTE_ORDER_MARK)) input.at += 3;
      else if (/^```+\w*\s*$/.test(line.toString('latin1', 0, 40))) input.at = end;
      else return byte;
    } else return byte;
  }
}

/** Reads values that stand one after another, each as one record. */
export function* readValues(input: Input, onRecord: OnRecord): Resumable {
  while (yield* hasValue(input)) {
    let end = input.parse();
    for (; end === MORE; end = input.parse()) yield;
    // `12-3` and `true1` are not two values.
    const kind = input.tape.kind(0);
    if (kind !== OBJECT && end < input.end && !/[\s,/[{"]/.test(String.fromCharCode(input.bytes[end] as number))) {
      throw new Fault(end, 'the end of the value');
    }
    onRecord();
    input.at = end;
  }
}

export function* hasValue(input: Input): Resumable<boolean> {
  let byte = seekValue(input);
  for (; byte === MORE; byte = seekValue(input)) yield;
  return byte !== END;
}

/** Reads JSON Lines. A line that does not parse goes to `onBroken` while it is at `input.at`, and reading goes on. */
export function* readLines(input: Input, onRecord: OnRecord, onBroken: (end: number, fault: Fault) => void): Resumable {
  for (;;) {
    try {
      const byte = seekValue(input);
      if (byte === END) return;
      const end = byte === MORE ? MORE : input.parse();
      if (end === MORE || !endsCleanly(input, end)) yield;
      else {
        onRecord();
        input.at = end;
      }
    } catch (fault) {
      if (!(fault instanceof Fault)) throw fault;
      input.at = skipBlanks(input, input.at, true);
      // Many lines in a row that are cut off after an opening bracket look like one deep value, and are none.
      if (fault.tooDeep && input.lineAt(fault.at) === input.lineAt(input.at)) throw fault;
      const faultOffset = fault.at - input.at;
      let end = input.lineEnd(input.at);
      for (; end === MORE; end = input.lineEnd(input.at)) yield;
      onBroken(end, new Fault(Math.min(input.at + faultOffset, end), fault.tooDeep ? 'a value' : fault.expected));
      input.at = end;
    }
  }
}

function skipBlanks({ bytes }: Input, from: number, lineEndsToo: boolean): number {
  let at = from;
  const isBlank = (byte: number): boolean => byte === ascii.SPACE || byte === ascii.TAB;
  while (isBlank(bytes[at] as number) || (lineEndsToo && ascii.isLineEnd(bytes[at] as number))) at++;
  return at;
}

/**
 * Checks what follows a value on its line, so that the sound start of a broken line is not taken for a record.
 * False if the next chunk is needed to tell.
 */
function endsCleanly(input: Input, end: number): boolean {
  if (input.bytes[end] === ascii.LINE_FEED) return true;
  let at = skipBlanks(input, end, false);
  if (input.bytes[at] === ascii.COMMA) at = skipBlanks(input, at + 1, false);
  if (at >= input.end) return input.finished;
  const byte = input.bytes[at] as number;
  const another = byte === ascii.OPEN_OBJECT && input.tape.kind(0) === OBJECT;
  if (another || byte < ascii.SPACE || byte === ascii.SLASH || byte === BYTE_ORDER_MARK[0]) return true;
  throw new Fault(at, 'the end of the line');
}
