import { createReadStream, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pipeline } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { constants, crc32, createGunzip } from 'node:zlib';
import { TagwellError } from '../../../shared/errors';
import { formatBytes } from '../../../shared/wording';
import { errorCode, explainFileError } from '../../app/file-errors';
import { type Archive, readEntry, type ZipEntry } from './zip';

/** A file as it stood when the import first looked at it, or a text that a user typed. */
export interface Source {
  /** As the user names it, which may lead into a zip or a workbook. */
  path: string;
  /** The file on disk that holds it. */
  file: string;
  entry?: ZipEntry;
  /** The sheet that is meant, in a workbook of several. */
  sheet?: string;
  name: string;
  bytes: number;
  /** Changes whenever the file does. */
  stamp: string;
  text?: string;
}

/** How far a reading has come, in the file's own bytes. */
export class Meter {
  bytes = 0;

  add(chunk: Uint8Array): void {
    this.bytes += chunk.length;
  }
}

export class FingerprintMeter extends Meter {
  private checksum = 0;

  override add(chunk: Uint8Array): void {
    super.add(chunk);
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

export function textSource(name: string, text: string): Source {
  return { path: name, file: name, name, bytes: Buffer.byteLength(text), stamp: text, text };
}

async function* storedBytes({ text, file, entry, bytes }: Source): AsyncGenerator<Uint8Array> {
  // A small file is read at once: in a folder of thousands, waiting for each step takes longer than all the parsing.
  // This pause lets a cancel through between them.
  await setImmediate();
  if (text !== undefined) yield Buffer.from(text);
  else if (entry) yield* readEntry({ name: basename(file), content: file, bytes }, entry);
  else if (bytes <= CHUNK_BYTES) yield readFileSync(file);
  else yield* createReadStream(file, { highWaterMark: CHUNK_BYTES });
}

/** The content, unpacked if it is gzip. With `salvage`, a gzip file that breaks off gives what it has. */
export async function* readBytes(source: Source, salvage: boolean, meter = new Meter()): AsyncGenerator<Uint8Array> {
  const stored = storedBytes(source);
  try {
    const first = await stored.next();
    if (first.done) return;
    async function* metered(): AsyncGenerator<Uint8Array> {
      for (let next: IteratorResult<Uint8Array> = first; !next.done; next = await stored.next()) {
        meter.add(next.value);
        yield next.value;
      }
    }
    if (first.value[0] === 0x1f && first.value[1] === 0x8b) {
      const finishFlush = salvage ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
      // A failure reaches the loop that reads the result, so the callback has nothing to do.
      yield* pipeline(metered, createGunzip({ chunkSize: CHUNK_BYTES / 4, finishFlush }), () => {});
    } else yield* metered();
  } catch (error) {
    throw explainReadError(error, source.path);
  } finally {
    await stored.return(undefined);
  }
}

/** A zip is read from its end, so one that is itself packed has to be held in memory. */
const MOST_HELD_BYTES = 256 * 1024 * 1024;

/** A source that is itself a zip, such as a workbook. */
export async function archiveOf(source: Source): Promise<Archive> {
  const { name, file, entry, bytes } = source;
  if (!entry && !/\.gz$/i.test(file)) return { name, content: file, bytes };
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of readBytes(source, false)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MOST_HELD_BYTES) {
      throw new TagwellError(
        'limit',
        `${name} is packed, and has more than ${formatBytes(MOST_HELD_BYTES)}.`,
        'Unpack it first.',
      );
    }
  }
  return { name, content: Buffer.concat(chunks), bytes: size };
}
