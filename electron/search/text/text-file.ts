import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import iconv from 'iconv-lite';
import { TagwellError } from '../../../shared/errors';
import { formatBytes, quoted } from '../../../shared/wording';
import { explainFileError } from '../../app/file-errors';

const LARGEST_TEXT = 50_000_000;

function encodingOf(bytes: Buffer): string {
  if (['fffe', 'feff'].includes(bytes.toString('hex', 0, 2))) return 'utf-16';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** Reads plain text: UTF-8, UTF-16 with a byte-order mark, or else Windows-1252. */
export async function readTextFile(path: string): Promise<string> {
  const name = quoted(basename(path));
  const unreadable = (error: unknown): never => {
    throw explainFileError(error, path);
  };
  if ((await stat(path).catch(unreadable)).size > LARGEST_TEXT) {
    throw new TagwellError('limit', `${name} is larger than ${formatBytes(LARGEST_TEXT)}.`, 'Search it in parts.');
  }
  const bytes = await readFile(path).catch(unreadable);
  const text = iconv.decode(bytes, encodingOf(bytes));
  if (text.includes('\0') || text.startsWith('%PDF-')) {
    throw new TagwellError('invalid-file', `${name} is not plain text.`, 'Copy the text out of it, and paste that.');
  }
  return text;
}
