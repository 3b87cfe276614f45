import { type Conversion, convertJson, convertText } from '../../../shared/types/conversions';
import { Parser, parseText } from '../json/parser';
import { isString, type Tape } from '../json/tape';

const parser = new Parser();

/** The converted value as token 0 of a tape that holds until the next call, or undefined if it does not convert. */
export function convert(tape: Tape, token: number, conversion: Conversion): Tape | undefined {
  const json = isString(tape.kind(token))
    ? convertText(tape.text(token), conversion)
    : convertJson(tape.json(token), conversion);
  return json === undefined ? undefined : parseText(parser, json);
}
