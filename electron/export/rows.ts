import type { Cell } from '../../shared/tables';
import { parseCell } from '../../shared/types';
import { arrayLiteral } from '../../shared/types/tags';
import type { Transaction } from '../postgres/database';
import { join, literal, Sql, sql, trusted } from '../postgres/sql';

const CELLS_PER_BATCH = 8000;
/** Binary COPY starts with a signature, flags and the length of an extension, which is empty. */
const HEADER_BYTES = 19;

/** One row of binary COPY. The same object is filled again for the next row. */
export interface BinaryRow {
  bytes: Buffer;
  /** Where each value starts in `bytes`. */
  starts: Int32Array;
  /** -1 for unknown. */
  lengths: Int32Array;
}

/** COPY takes no parameters, so each value becomes a quoted literal. Postgres gives that its type as it does a parameter. */
function withLiterals({ parts, values }: Sql): Sql {
  const asText = (value: unknown): string | null => (value === null || value === undefined ? null : String(value));
  const inlined = values.map((value) => {
    if (value instanceof Sql) return withLiterals(value);
    const text = Array.isArray(value) ? arrayLiteral(value.map(asText)) : asText(value);
    return text === null ? sql`null` : literal(String(parseCell('text', text)));
  });
  return new Sql(parts, inlined);
}

/** The rows of an export, which its format reads once, in the form that suits it. */
export class ExportedRows {
  /** How many have been read. */
  count = 0;
  private readonly query: Sql;

  /** `values` are texts or lists of text, and `from` is the rest of their query. */
  constructor(
    private readonly tx: Transaction,
    private readonly values: readonly Sql[],
    from: Sql,
    private readonly progress?: (rows: number) => void,
  ) {
    this.query = sql`select ${join(values.map((value, position) => sql`${value} as ${trusted(`c${position}`)}`))} from ${from}`;
  }

  async *asCells(): AsyncGenerator<Cell[][]> {
    for await (const rows of this.tx.batches<Cell[]>(
      this.query,
      Math.ceil(CELLS_PER_BATCH / (this.values.length + 4)),
    )) {
      yield rows;
      this.count += rows.length;
      this.progress?.(this.count);
    }
  }

  /**
   * Calls `visit` for each row, and yields after each batch of them. No value becomes a JavaScript string, and Postgres
   * sends the next rows meanwhile, which a cursor would have to be asked for.
   */
  async *visitAsBytes(visit: (row: BinaryRow) => void): AsyncGenerator<void> {
    const width = this.values.length;
    const row: BinaryRow = { bytes: Buffer.alloc(0), starts: new Int32Array(width), lengths: new Int32Array(width) };
    let waiting: Buffer[] = [];
    let waitingBytes = 0;
    let neededBytes = HEADER_BYTES;
    let at = HEADER_BYTES;
    for await (const chunk of this.tx.copyOut(sql`copy (${withLiterals(this.query)}) to stdout (format binary)`)) {
      waiting.push(chunk);
      waitingBytes += chunk.length;
      // A long value comes in many chunks, which are joined only once.
      if (waitingBytes < neededBytes) continue;
      row.bytes = Buffer.concat(waiting, waitingBytes);
      let end = findValues(row, at);
      for (; end <= row.bytes.length; end = findValues(row, at)) {
        visit(row);
        this.count++;
        at = end;
      }
      waiting = [row.bytes.subarray(at)];
      waitingBytes -= at;
      neededBytes = end - at;
      at = 0;
      yield;
      this.progress?.(this.count);
    }
  }
}

/** Finds the values of the row that starts at `start`. Gives its end, or a place beyond `bytes` if it is not whole yet. */
function findValues({ bytes, starts, lengths }: BinaryRow, start: number): number {
  let at = start + 2;
  // The last row is followed by -1 in place of a number of values.
  if (at > bytes.length || bytes[start] === 0xff) return bytes.length + 1;
  for (let position = 0; position < starts.length; position++) {
    at += 4;
    if (at > bytes.length) return at;
    const length = bytes.readInt32BE(at - 4);
    starts[position] = at;
    lengths[position] = length;
    if (length > 0) at += length;
  }
  return at;
}
