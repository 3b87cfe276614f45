import { TagwellError } from '../../../shared/errors';
import { formatCount, quoted } from '../../../shared/wording';
import { brokeOff } from '../containers/source';
import { isLineEnd } from './ascii';
import { type Input, Oversized } from './input';
import { MAX_NESTING, MAX_RECORD_BYTES } from './limits';
import type { Fault } from './parser';

function found(input: Input, at: number): string {
  if (at >= input.end || isLineEnd(input.bytes[at] as number)) return 'the end of the line';
  const text = input.bytes.toString('utf8', at, Math.min(at + 40, input.end));
  const [word = ''] = /^([\p{L}\d_]+|.)/su.exec(text) ?? [];
  const code = word.codePointAt(0) ?? 0;
  if (/^[\p{C}\p{Z}]/u.test(word)) return `the character U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  return quoted(word);
}

/** `expected a colon after the key, but found “3”`. */
export function describeFault(input: Input, fault: Fault): string {
  return `expected ${fault.expected}, but found ${found(input, fault.at)}`;
}

function remedyFor(input: Input, at: number): string {
  const text = input.bytes.toString('utf8', at, Math.min(at + 12, input.end));
  if (/^['‘’“”]/.test(text))
    return 'JSON puts text in straight double quotes ("). Correct the file and import it again.';
  if (/^(True|False|None)\b/.test(text)) return 'This is Python, not JSON: write the file with json.dump.';
  if (/^(ObjectId|ISODate|Number[A-Z])/.test(text)) return "This is MongoDB's shell: write the file with mongoexport.";
  return 'Correct the file at that place and import it again.';
}

export function breaksOff(input: Input, fault: Fault | Oversized): boolean {
  return !(fault instanceof Oversized) && fault.at >= input.end;
}

/** The error for a file that cannot be read on, with its line and column. */
export function explainFault(name: string, input: Input, fault: Fault | Oversized): TagwellError {
  const at = Math.min(fault.at, input.end);
  const place = `line ${input.lineAt(at)}, column ${input.columnAt(at)}`;
  if (fault instanceof Oversized) {
    return new TagwellError(
      'limit',
      `${name}, ${place}: the record that starts here is larger than ${MAX_RECORD_BYTES / 2 ** 20} MiB.`,
      'If the records are inside it, say where. Otherwise split it.',
      { flag: '--records' },
    );
  }
  if (fault.tooDeep) {
    const message = `${name}, ${place}: values are nested more than ${formatCount(MAX_NESTING)} levels deep.`;
    return new TagwellError('limit', message, 'Flatten that record in the program that wrote it.');
  }
  if (breaksOff(input, fault)) {
    return brokeOff(`${name} breaks off at ${place}.`);
  }
  return new TagwellError('invalid-file', `${name}, ${place}: ${describeFault(input, fault)}.`, remedyFor(input, at));
}
