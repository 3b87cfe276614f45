import { TagwellError } from '../../../shared/errors';
import { MAX_RECORD_BYTES } from '../json/limits';
import { Parser, parseText } from '../json/parser';
import type { FormatInput } from './format';

const parser = new Parser();

export function isJson(text: string): boolean {
  return parseText(parser, text) !== undefined;
}

/** How many of the lines are each a JSON object. */
export function countSound(lines: readonly string[]): number {
  return lines.filter((line) => line.startsWith('{') && isJson(line)).length;
}

/** The chunks of UTF-8 as strings, without a byte-order mark. No chunk ends inside a character. */
export async function* asStrings(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
}

export function refuseOversized(name: string, what: string): TagwellError {
  return new TagwellError('limit', `${name} has ${what} of more than ${MAX_RECORD_BYTES / 2 ** 20} MiB.`, 'Split it.');
}

/** Rewrites a file line by line, and leaves the line ends as they are. */
export async function* mapLines(
  { source, text }: FormatInput,
  rewrite: (line: string) => string,
): AsyncGenerator<Uint8Array> {
  const rewritten = (lines: string): Buffer => Buffer.from(lines.replace(/[^\r\n]+/g, rewrite));
  let held = '';
  for await (const chunk of asStrings(text)) {
    const end = Math.max(chunk.lastIndexOf('\n'), chunk.lastIndexOf('\r')) + 1;
    if (end > 0) yield rewritten(held + chunk.slice(0, end));
    held = end > 0 ? chunk.slice(end) : held + chunk;
    if (held.length > MAX_RECORD_BYTES) throw refuseOversized(source.name, 'a line');
  }
  yield rewritten(held);
}
