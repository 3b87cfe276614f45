import { isUtf8 } from 'node:buffer';
import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { crc32, createInflateRaw, inflateRawSync } from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { TagwellError } from '../../../shared/errors';
import { formatBytes, formatCount } from '../../../shared/wording';
import { errorCode } from '../../app/file-errors';

/** A zip file on disk, or in memory if it was itself packed. */
export interface Archive {
  /** What messages call it. */
  name: string;
  content: string | Buffer;
  bytes: number;
}

/** One file in a zip. Its name is only ever shown and compared: nothing is unpacked to disk. */
export interface ZipEntry {
  name: string;
  /** Where its header starts. */
  offset: number;
  packedBytes: number;
  bytes: number;
  method: number;
  checksum: number;
  isEncrypted: boolean;
}

const MOST_ENTRIES = 100_000;
/** Real data packs to a tenth or a fiftieth of its size. A small zip may unpack to any multiple. */
const BOMB = { bytes: 256 * 1024 * 1024, ratio: 200 };
const [STORED, DEFLATED] = [0, 8];
const HEADER_BYTES = 30;
const CHUNK_BYTES = 256 * 1024;

export function isZip(head: Uint8Array): boolean {
  return /^504b(0304|0506)/.test(Buffer.from(head.subarray(0, 4)).toString('hex'));
}

function damaged({ name }: Archive, cause?: unknown): TagwellError {
  return new TagwellError('invalid-file', `${name} is a ZIP file that is damaged or breaks off.`, 'Fetch it again.', {
    cause,
  });
}

/** A failure of the disk keeps its own explanation. */
function asDamage(archive: Archive, error: unknown): unknown {
  return error instanceof TagwellError || /^E[A-Z]+$/.test(errorCode(error) ?? '') ? error : damaged(archive, error);
}

async function readDirectory(archive: Archive): Promise<ZipEntry[]> {
  const yauzl = await import('yauzl');
  const { name, content } = archive;
  // Names are decoded here, because the library refuses a whole zip for one name such as `../a`.
  const options = { lazyEntries: true, decodeStrings: false };
  return new Promise((resolve, reject) => {
    const onOpen = (error: Error | null, zip: ZipFile): void => {
      if (error) reject(error);
      else if (zip.entryCount > MOST_ENTRIES) {
        zip.close();
        const message = `${name} holds more than ${formatCount(MOST_ENTRIES)} files.`;
        reject(new TagwellError('limit', message, 'Unpack it, and import the folder.'));
      } else {
        const entries: ZipEntry[] = [];
        zip.on('error', reject).on('end', () => resolve(entries));
        zip.on('entry', (entry: Entry) => {
          const raw = entry.fileName as unknown as Buffer;
          // Many programs write UTF-8 without saying so.
          const flags = entry.generalPurposeBitFlag | (isUtf8(raw) ? 0x800 : 0);
          entries.push({
            name: yauzl.getFileNameLowLevel(flags, raw, entry.extraFields, false).replaceAll('\0', ''),
            offset: entry.relativeOffsetOfLocalHeader,
            packedBytes: entry.compressedSize,
            bytes: entry.uncompressedSize,
            method: entry.compressionMethod,
            checksum: entry.crc32,
            isEncrypted: entry.isEncrypted(),
          });
          zip.readEntry();
        });
        zip.readEntry();
      }
    };
    if (typeof content === 'string') yauzl.open(content, options, onOpen);
    else yauzl.fromBuffer(content, options, onOpen);
  });
}

/** A file's path goes on from its zip's, so a name such as `../a` must not lead out of it. */
export function withoutDetours(name: string): string {
  return (
    name
      .split(/[/\\]/)
      .filter((part) => !/^[. ]*$/.test(part))
      .join('/') || 'unnamed'
  );
}

/** The files of a zip, by name. One that would unpack to far more than its size is refused before any of it is. */
export async function listZip(archive: Archive): Promise<Map<string, ZipEntry>> {
  const entries = await readDirectory(archive).catch((error: unknown) => {
    throw asDamage(archive, error);
  });
  const total = entries.reduce((sum, { bytes }) => sum + bytes, 0);
  if (total > BOMB.bytes && total > archive.bytes * BOMB.ratio) {
    throw new TagwellError(
      'limit',
      `${archive.name} has ${formatBytes(archive.bytes)} and would unpack to ${formatBytes(total)}, which is far more than real data does.`,
      'If you trust it, unpack it yourself and import the files.',
    );
  }
  const byName = new Map<string, ZipEntry>();
  for (const entry of entries.filter(({ name }) => !name.endsWith('/'))) {
    // A zip may hold one name twice, and neither file must be lost.
    const plain = withoutDetours(entry.name);
    let name = plain;
    for (let copy = 2; byName.has(name); copy++) name = plain.replace(/(\.\w+)?$/, ` (${copy})$1`);
    byName.set(name, { ...entry, name });
  }
  return byName;
}

function readPart({ content }: Archive, start: number, length: number): Buffer {
  if (typeof content !== 'string') return content.subarray(start, start + length);
  const file = openSync(content, 'r');
  try {
    const part = Buffer.allocUnsafe(length);
    return part.subarray(0, readSync(file, part, 0, length, start));
  } finally {
    closeSync(file);
  }
}

/** A small file comes in one piece, since setting up streams for it takes longer than unpacking it. */
function unpack(
  archive: Archive,
  { offset, packedBytes, bytes, method }: ZipEntry,
): AsyncIterable<Uint8Array> | Uint8Array[] {
  const header = readPart(archive, offset, HEADER_BYTES);
  if (header.length < HEADER_BYTES || !isZip(header)) throw damaged(archive);
  const start = offset + HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  if (packedBytes === 0) return [];
  if (Math.max(bytes, packedBytes) <= CHUNK_BYTES) {
    const packed = readPart(archive, start, packedBytes);
    return [method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: bytes + 1 })];
  }
  const { content } = archive;
  const packed =
    typeof content === 'string'
      ? createReadStream(content, { start, end: start + packedBytes - 1, highWaterMark: CHUNK_BYTES })
      : Readable.from([readPart(archive, start, packedBytes)]);
  // A failure reaches the loop that reads the result, so the callback has nothing to do.
  return method === STORED ? packed : pipeline(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
}

/**
 * Unpacks one file as a stream. It goes by the entry alone, so each of 2,000 files can be read several times and in any
 * thread without the zip's directory being read again.
 */
export async function* readEntry(archive: Archive, entry: ZipEntry): AsyncGenerator<Uint8Array> {
  const remedy = 'Unpack it with another program, and import the files.';
  if (entry.isEncrypted)
    throw new TagwellError('invalid-file', `${archive.name} is encrypted with a password.`, remedy);
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new TagwellError('invalid-file', `${archive.name} is packed by a method other than Deflate.`, remedy);
  }
  let [bytes, checksum] = [0, 0];
  try {
    for await (const chunk of unpack(archive, entry)) {
      bytes += chunk.length;
      if (bytes > entry.bytes) break;
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
  } catch (error) {
    throw asDamage(archive, error);
  }
  if (bytes !== entry.bytes || checksum !== entry.checksum) throw damaged(archive);
}
