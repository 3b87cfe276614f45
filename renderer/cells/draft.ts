import type { Cell, Field, FieldType } from '../../shared/tables';
import { checkFits, formatCell, parseCell } from '../../shared/types';

/** A value as it stands in an editor, where it may be unfinished or wrong. */
export interface Draft {
  /** In a list of tags, the one that is being typed. */
  text: string;
  tags: (string | null)[];
  /** With nothing entered, it stands for "" or [] and not for unknown. */
  empty: boolean;
}

export const BLANK_DRAFT: Draft = { text: '', tags: [], empty: false };

export function draftOf(type: FieldType, cell: Cell, zone: string): Draft {
  const empty = cell?.length === 0;
  if (Array.isArray(cell)) return { text: '', tags: cell, empty };
  const text = formatCell(type, cell, zone);
  return { text: type === 'jsonb' ? indentJson(text) : text, tags: [], empty };
}

/** Throws a `TagwellError` that says why, if the draft is no value for the field. */
export function cellOf(field: Field, draft: Draft, zone: string): Cell {
  const cell = readDraft(field.type, draft, zone);
  checkFits(field, cell);
  return cell;
}

function readDraft(type: FieldType, draft: Draft, zone: string): Cell {
  if (isBlank(type, draft)) {
    if (!draft.empty || !canBeEmpty(type)) return null;
    return type === 'text' ? '' : [];
  }
  return type === 'text[]' ? withTag(draft, draft.text.trim()).tags : parseCell(type, draft.text, { zone });
}

export function canBeEmpty(type: FieldType): type is 'text' | 'text[]' {
  return type === 'text' || type === 'text[]';
}

export function isBlank(type: FieldType, { text, tags }: Draft): boolean {
  return tags.length === 0 && (type === 'text' ? text : text.trim()) === '';
}

export function withTag(draft: Draft, tag: string): Draft {
  const isNew = tag !== '' && !draft.tags.includes(tag);
  return { ...draft, text: '', tags: isNew ? [...draft.tags, tag] : draft.tags };
}

const LONGEST_ON_ONE_LINE = 40;

/** Changes white space only. Parsing and printing would round numbers and drop repeated keys. */
function indentJson(json: string): string {
  if (json.length <= LONGEST_ON_ONE_LINE) return json;
  let depth = 0;
  const newLine = (step: number): string => {
    depth += step;
    return `\n${'  '.repeat(depth)}`;
  };
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g, (token) => {
    if (token === '{' || token === '[') return token + newLine(1);
    if (token === '}' || token === ']') return newLine(-1) + token;
    if (token === ',') return token + newLine(0);
    return token === ':' ? ': ' : token.trim();
  });
}

/** A text box turns every line end into a line feed. This gives the unedited ones their carriage returns back. */
export function keepLineEnds(before: string, edited: string): string {
  if (!before.includes('\r')) return edited;
  const pieces = before.match(/\r\n|./gs) ?? [];
  const isAt = (piece: string | undefined, at: number): boolean => piece?.replace(/\r\n?/, '\n') === edited[at];
  const most = Math.min(pieces.length, edited.length);
  let head = 0;
  while (head < most && isAt(pieces[head], head)) head++;
  let tail = 0;
  while (head + tail < most && isAt(pieces.at(-1 - tail), edited.length - 1 - tail)) tail++;
  const middle = edited.slice(head, edited.length - tail);
  return [...pieces.slice(0, head), middle, ...pieces.slice(pieces.length - tail)].join('');
}
