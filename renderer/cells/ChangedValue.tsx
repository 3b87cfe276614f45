import type { ReactNode } from 'react';
import type { TypedCell } from '../../shared/corrections';
import { shorten } from '../../shared/wording';
import { CellValue } from './CellValue';

/** How much of a long text is shown before the place where it changes. */
const LEAD_IN = 14;
const LONGEST_PART = 200;

/** Splits a text into the start that the other has too, the part that differs, and the common end. */
function splitAtChange(text: string, other: string): [string, string, string] {
  const most = Math.min(text.length, other.length);
  let head = 0;
  while (head < most && text[head] === other[head]) head++;
  if (!text.slice(0, head).isWellFormed()) head--;
  let tail = 0;
  while (head + tail < most && text.at(-1 - tail) === other.at(-1 - tail)) tail++;
  if (!text.slice(text.length - tail).isWellFormed()) tail--;
  return [text.slice(0, head), text.slice(head, text.length - tail), text.slice(text.length - tail)];
}

function ChangedText({ text, other }: { text: string; other: string }): ReactNode {
  const [head, changed, tail] = splitAtChange(text, other);
  const start = head.length > LEAD_IN * 2 ? `…${[...head.slice(-LEAD_IN * 2)].slice(-LEAD_IN).join('')}` : head;
  const onOneLine = (part: string): string => shorten(part, LONGEST_PART).replace(/\r\n?|\n/g, '↵');
  return (
    <span className="value text changed-text" title={shorten(text, LONGEST_PART * 5)}>
      {onOneLine(start)}
      <mark>{onOneLine(changed).replace(/^\s+|\s+$/g, (spaces) => '·'.repeat(spaces.length))}</mark>
      {onOneLine(tail)}
    </span>
  );
}

/** One side of a change, in which what the other side lacks stands out: some tags, or a part of a text. */
export function ChangedValue({ value, other }: { value: TypedCell; other: TypedCell }): ReactNode {
  const [cell, otherCell] = [value.cell, other.cell];
  if (Array.isArray(cell)) {
    const shared = Array.isArray(otherCell) ? otherCell : [];
    return (
      <CellValue {...value} matchedTags={cell.filter((tag): tag is string => tag !== null && !shared.includes(tag))} />
    );
  }
  const isText = value.type === other.type && (value.type === 'text' || value.type === 'jsonb');
  return isText && cell && typeof otherCell === 'string' ? (
    <ChangedText text={cell} other={otherCell} />
  ) : (
    <CellValue {...value} />
  );
}
