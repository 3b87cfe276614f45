import { DOLLAR } from './ascii';
import { EPOCH, INTEGER, isNumber, NONFINITE, NUMBER, OBJECT, STEP, STRING, type Tape } from './tape';

/** The years 1 to 9999. */
const MILLIS_RANGE = { first: -62_135_596_800_000, last: 253_402_300_799_999 };

/**
 * For one of MongoDB's wrappers (`{"$oid": …}`, `$date`, `$numberLong` and its kin), a token for the value inside.
 * For anything else, the token itself. The wrapper stays on the tape, for a field that is kept as JSON.
 */
export function unwrap(tape: Tape, token: number): number {
  const key = token + STEP;
  if (tape.kind(token) !== OBJECT || key === tape.next(token) || tape.bytes[tape.start(key) + 1] !== DOLLAR)
    return token;
  const value = key + STEP;
  if (tape.next(value) !== tape.next(token)) return token;
  const name = tape.text(key);
  if (name === '$oid' || name === '$uuid') return tape.kind(value) === STRING ? value : token;
  if (name === '$date') return tape.kind(value) === STRING ? value : (asEpoch(tape, unwrap(tape, value)) ?? token);
  return /^\$number(Int|Long|Double|Decimal)$/.test(name) ? (asNumber(tape, value) ?? token) : token;
}

function asNumber(tape: Tape, token: number): number | undefined {
  if (tape.kind(token) !== STRING) return isNumber(tape.kind(token)) ? token : undefined;
  const match = /^-?(?:(NaN|Infinity)|(?:0|[1-9]\d*)((?:\.\d+)?(?:[eE][+-]?\d+)?))$/.exec(tape.text(token));
  if (!match) return undefined;
  tape.suspect = true;
  return tape.add(match[1] ? NONFINITE : match[2] ? NUMBER : INTEGER, tape.start(token) + 1, tape.end(token) - 1);
}

function asEpoch(tape: Tape, token: number): number | undefined {
  const millis = tape.kind(token) === INTEGER ? Number(tape.source(token)) : Number.NaN;
  const inRange = millis >= MILLIS_RANGE.first && millis <= MILLIS_RANGE.last;
  return inRange ? tape.add(EPOCH, tape.start(token), tape.end(token)) : undefined;
}
