import type { ColumnType } from '../../../shared/tables';
import { cellToJson } from '../../../shared/types';
import { type Conversion, convertJson, convertText } from '../../../shared/types/conversions';
import { fitCell } from '../../../shared/types/convert';
import { holdsStructure } from '../../../shared/types/json-text';
import { BACKSLASH, OPEN_LIST, QUOTE } from '../json/ascii';
import { Fault, Parser, parseText } from '../json/parser';
import { EPOCH, isString, PADDING, type Tape } from '../json/tape';
import { Form } from './forms';

const parser = new Parser();

const scratch = Buffer.alloc(4096);

/**
 * The fast path for a sheet's cell that holds a JSON list, as each cell of a column of tags does: it takes the string's
 * escapes off and parses the bytes. Whatever is unusual is left to the conversion itself.
 */
function openList(tape: Tape, token: number): Tape | undefined {
  const { bytes } = tape;
  const [start, end] = [tape.start(token) + 1, tape.end(token) - 1];
  if (!isString(tape.kind(token)) || bytes[start] !== OPEN_LIST || end - start > scratch.length - PADDING)
    return undefined;
  let size = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] === BACKSLASH && bytes[++at] !== QUOTE && bytes[at] !== BACKSLASH) return undefined;
    scratch[size++] = bytes[at] as number;
  }
  scratch[size] = 0;
  parser.use(scratch, size);
  try {
    return parser.parse(0) === size && !parser.tape.loose && !parser.tape.suspect ? parser.tape : undefined;
  } catch (fault) {
    if (fault instanceof Fault) return undefined;
    throw fault;
  }
}

/** The converted value as token 0 of a tape that holds until the next call, or undefined if it does not convert. */
export function convert(tape: Tape, token: number, conversion: Conversion): Tape | undefined {
  const opened = (conversion.kind === 'json' || conversion.kind === 'split') && openList(tape, token);
  if (opened) return opened;
  const json = isString(tape.kind(token))
    ? convertText(tape.text(token), conversion)
    : convertJson(tape.json(token), conversion);
  return json === undefined ? undefined : parseText(parser, json);
}

const BEYOND_HELP: Form[] = [
  Form.Null,
  Form.Placeholder,
  Form.NonFinite,
  Form.UnstorableText,
  Form.UnstorableStructure,
];
/** On import, a time with no offset is in UTC, and only a conversion splits a text into tags. */
const ON_IMPORT = { strictness: 'chosen', zone: 'UTC', delimiter: '' } as const;

/**
 * The slow way into a type that the user chose, for the values whose form does not plainly fit it, such as `"1e3"`.
 * It gives the value in the type's own spelling, as `convert` does, or undefined for a misfit.
 */
export function fitToType(tape: Tape, token: number, form: Form, type: ColumnType): Tape | undefined {
  if (BEYOND_HELP.includes(form) || tape.kind(token) === EPOCH) return undefined;
  const isText = isString(tape.kind(token));
  const fitted = fitCell(
    { type: isText ? 'text' : 'jsonb', cell: isText ? tape.text(token) : tape.json(token) },
    type,
    ON_IMPORT,
  );
  return fitted.misfit ? undefined : parseText(parser, cellToJson(type, fitted.cell));
}

/** A string fits these two types as it is, but one that holds a list or an object is opened if the user chose them. */
export function isJsonInText(type: ColumnType, tape: Tape, token: number): boolean {
  return (type === 'text[]' || type === 'jsonb') && isString(tape.kind(token)) && holdsStructure(tape.text(token));
}
