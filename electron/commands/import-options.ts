import { InvalidArgumentError } from 'commander';
import type { Conversion, FieldChoice } from '../../shared/imports';
import type { ColumnType } from '../../shared/tables';
import { CONVERSION_SPELLINGS, readConversion } from '../../shared/types/conversions';

export type Choice = [field: string, choice: FieldChoice];

const TYPES: Record<ColumnType, RegExp> = {
  text: /^(text|string)$/,
  bigint: /^(bigint|int|int8|integer)$/,
  numeric: /^(numeric|decimal|number)$/,
  boolean: /^(boolean|bool)$/,
  date: /^date$/,
  timestamptz: /^timestamptz$/,
  timestamp: /^timestamp$/,
  'text[]': /^(text\[\]|tags)$/,
  jsonb: /^jsonb?$/,
};

function split(option: string): [string, string] {
  const [, field, value] = /^(.+?)=(.+)$/s.exec(option) ?? [];
  if (field === undefined || value === undefined) throw new InvalidArgumentError('Write it as FIELD=VALUE.');
  return [field, value];
}

export function parseConversion(spelling: string): Conversion | null {
  const conversion = spelling === 'none' ? null : readConversion(spelling);
  if (conversion === undefined) throw new InvalidArgumentError(`Use ${CONVERSION_SPELLINGS} or none.`);
  return conversion;
}

export function parseType(name: string): ColumnType {
  const type = (Object.keys(TYPES) as ColumnType[]).find((each) => TYPES[each].test(name.toLowerCase()));
  if (!type) throw new InvalidArgumentError(`The types are ${Object.keys(TYPES).join(', ')}.`);
  return type;
}

export function collectType(option: string, earlier: Choice[] = []): Choice[] {
  const [field, name] = split(option);
  return [...earlier, [field, { type: parseType(name) }]];
}

export function collectConversion(option: string, earlier: Choice[] = []): Choice[] {
  const [field, spelling] = split(option);
  return [...earlier, [field, { conversion: parseConversion(spelling) }]];
}

export function collectRename(option: string, earlier: Choice[] = []): Choice[] {
  const [field, column] = split(option);
  return [...earlier, [field, { column }]];
}

export function collectSkip(field: string, earlier: Choice[] = []): Choice[] {
  return [...earlier, [field, { skip: true }]];
}

export function choicesByField(...lists: (Choice[] | undefined)[]): Record<string, FieldChoice> {
  const choices = new Map<string, FieldChoice>();
  for (const [field, choice] of lists.flatMap((list) => list ?? []))
    choices.set(field, { ...choices.get(field), ...choice });
  return Object.fromEntries(choices);
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function parseSeparator(spelling: string): string {
  if (/^(tab|\\t)$/i.test(spelling)) return '\t';
  if (/^[^"\r\n]+$/.test(spelling)) return spelling;
  throw new InvalidArgumentError('Give a character such as ; or the word tab.');
}

export function parseHeader(spelling: string): number {
  if (/^\d{1,6}$/.test(spelling)) return Number(spelling);
  throw new InvalidArgumentError('Give the number of a row, or 0 if no row names the columns.');
}
