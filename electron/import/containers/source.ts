import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream';
import { constants, crc32, createGunzip } from 'node:zlib';
import { TagwellError } from '../../../shared/errors';
import { errorCode, explainFileError } from '../../app/file-errors';

/** A file as it stood when the import first looked at it, or a text that a user typed. */
export interface Source {
  path: string;
  name: string;
  bytes: number;
  /** Changes whenever the file does. */
  stamp: string;
  text?: string;
}

/** How far a reading has come, in the file's own bytes. */
export class Meter {
  bytes = 0;
  private checksum = 0;

  add(chunk: Uint8Array): void {
    this.bytes += chunk.length;
    this.checksum = crc32(chunk, this.checksum);
  }

  /** Tells one content from another, once all is read. */
  get fingerprint(): string {
    return `${this.bytes}:${this.checksum.toString(16)}`;
  }
}

const CHUNK_BYTES = 1024 * 1024;

/** Only the file is at work here, so any failure of the system is the file's, also one that has no wording of its own. */
export function explainReadError(error: unknown, path: string): unknown {
  const code = errorCode(error) ?? '';
  const fail = (message: string, remedy: string): TagwellError =>
    new TagwellError('invalid-file', message, remedy, { cause: error });
  if (code === 'Z_BUF_ERROR') return brokeOff(`${basename(path)} is a gzip file that breaks off.`, error);
  if (code.startsWith('Z_')) return fail(`${basename(path)} is a damaged gzip file.`, 'Fetch it again.');
  const explained = explainFileError(error, path);
  if (explained !== error || !/^E[A-Z]+$/.test(code)) return explained;
  return fail(`${path} could not be read (${code}).`, 'Check that its drive is connected and no program locks it.');
}

export function brokeOff(message: string, cause?: unknown): TagwellError {
  const remedy = 'If it is a download, fetch it again. Or salvage its complete records.';
  return new TagwellError('invalid-file', message, remedy, { cause, salvageable: true, flag: '--salvage' });
}

export async function fileSource(path: string): Promise<Source> {
  const found = await stat(path, { bigint: true }).catch((error: unknown) => {
    throw explainReadError(error, path);
  });
  if (!found.isFile()) {
    throw new TagwellError(
      'invalid-file',
      `${path} is not an ordinary file, and an import reads its file twice.`,
      'Save the data to a file, and import that.',
    );
  }
  return {
    path,
    name: basename(path),
    bytes: Number(found.size),
    stamp: `${found.ino}:${found.size}:${found.mtimeNs}`,
  };
}

export function textSource(name: string, text: string): Source {
  return { path: name, name, bytes: Buffer.byteLength(text), stamp: text, text };
}

async function isGzip(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 0);
    return buffer[0] === 0x1f && buffer[1] === 0x8b;
  } finally {
    await file.close();
  }
}

/** The content, unpacked if it is gzip. With `salvage`, a gzip file that breaks off gives what it has. */
export async function* readBytes(source: Source, salvage: boolean, meter = new Meter()): AsyncGenerator<Uint8Array> {
  async function* metered(): AsyncGenerator<Uint8Array> {
    const { text, path } = source;
    for await (const chunk of text === undefined
      ? createReadStream(path, { highWaterMark: CHUNK_BYTES })
      : [Buffer.from(text)]) {
      meter.add(chunk);
      yield chunk;
    }
  }
  try {
    if (source.text === undefined && (await isGzip(source.path))) {
      const finishFlush = salvage ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
      // A failure reaches the loop that reads the result, so the callback has nothing to do.
      yield* pipeline(metered, createGunzip({ chunkSize: CHUNK_BYTES / 4, finishFlush }), () => {});
    } else yield* metered();
  } catch (error) {
    throw explainReadError(error, source.path);
  }
}
