import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { TagwellError } from '../../../shared/errors';
import { quoted } from '../../../shared/wording';
import { characterLength, wholeCharacters } from './utf8';

export const UTF_8 = 'UTF-8';
export const WESTERN = 'windows-1252';

/** What decoding had to mend. */
export interface Mended {
  /** Bytes in a UTF-8 file that were read as Windows-1252. */
  strayBytes: number;
  /** Characters that the encoding does not define, now U+FFFD. */
  unreadable: number;
}

/** Checks a name that a user gave, and spells UTF-8 one way. */
export function knownEncoding(name: string): string {
  if (/^utf-?8(-?(sig|bom))?$/i.test(name)) return UTF_8;
  if (iconv.encodingExists(name) && !/^(hex|base64)$/i.test(name)) return name;
  throw new TagwellError(
    'usage',
    `${quoted(name)} is no encoding.`,
    'Use a name such as utf-8, utf-16le or windows-1252.',
  );
}

/** Turns any encoding into well-formed UTF-8. */
export function decode(chunks: AsyncIterable<Uint8Array>, encoding: string, mended: Mended): AsyncIterable<Uint8Array> {
  return encoding === UTF_8 ? checked(chunks, mended) : transcoded(chunks, encoding, mended);
}

async function* checked(chunks: AsyncIterable<Uint8Array>, mended: Mended): AsyncGenerator<Uint8Array> {
  for await (const chunk of wholeCharacters(chunks)) yield isUtf8(chunk) ? chunk : mendStrayBytes(chunk, mended);
}

function mendStrayBytes(chunk: Uint8Array, mended: Mended): Uint8Array {
  // The five bytes that Windows-1252 leaves undefined keep their value, as browsers have it.
  const western = [...iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), WESTERN)];
  const result = Buffer.allocUnsafe(chunk.length * 3);
  let size = 0;
  for (let at = 0; at < chunk.length; ) {
    const byte = chunk[at] as number;
    const end = at + characterLength(chunk, at);
    if (end === at) {
      size += result.write(western[byte] === '\uFFFD' ? String.fromCharCode(byte) : (western[byte] as string), size);
      mended.strayBytes++;
      at++;
    }
    while (at < end) result[size++] = chunk[at++] as number;
  }
  return result.subarray(0, size);
}

async function* transcoded(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
  mended: Mended,
): AsyncGenerator<Uint8Array> {
  const decoder = iconv.getDecoder(encoding as Parameters<typeof iconv.getDecoder>[0]);
  const encode = (text: string): Buffer => {
    const whole = text.toWellFormed();
    mended.unreadable += whole.split('\uFFFD').length - 1;
    return Buffer.from(whole);
  };
  let held = '';
  for await (const chunk of chunks) {
    const text = held + decoder.write(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length));
    held = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield encode(text.slice(0, text.length - held.length));
  }
  yield encode(held + (decoder.end() ?? ''));
}
