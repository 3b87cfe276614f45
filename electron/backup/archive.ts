import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { TagwellError } from '../../shared/errors';
import { errorCode, explainFileError } from '../app/file-errors';
import { CURRENT_VERSION } from '../postgres/migrate';
import { BACKUP_FORMAT, type Manifest, manifestSchema } from './manifest';

/** Ends a table's rows, as in psql. COPY doubles every backslash in a value, so no row can look like it. */
export const END_OF_ROWS = '\\.\n';

/** How every backup begins, so that another kind of file is not read to its end in search of a line break. */
const SIGNATURE = '{"tagwellBackup":';

export interface Archive {
  manifest: Manifest;
  /** The rows of the next table, in COPY's text format. */
  nextRows(): AsyncIterable<Buffer>;
  /** Reads to the end, where the checksum of the whole is. */
  verify(): Promise<void>;
  /** How much of the file has been read. */
  fraction(): number;
}

/** Opens a backup for the length of `work`. */
export async function readArchive<Result>(path: string, work: (archive: Archive) => Promise<Result>): Promise<Result> {
  const file = createReadStream(path);
  const text = pipeline(file, createGunzip({ chunkSize: 1 << 18 }), () => {});
  const reader = new Reader(path, text[Symbol.asyncIterator]());
  try {
    const manifest = await reader.manifest();
    const { size } = await stat(path);
    const fraction = (): number => Math.min(1, file.bytesRead / size);
    return await work({ manifest, fraction, nextRows: () => reader.rows(), verify: () => reader.verify() });
  } finally {
    text.destroy();
  }
}

export function isBackup(path: string): Promise<boolean> {
  return readArchive(path, async () => true).catch(() => false);
}

class Reader {
  private pending: Buffer = Buffer.alloc(0);

  constructor(
    private readonly path: string,
    private readonly chunks: AsyncIterator<Buffer>,
  ) {}

  async manifest(): Promise<Manifest> {
    while (this.pending.length < SIGNATURE.length && (await this.readMore(() => this.notABackup())));
    if (this.pending.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE) throw this.notABackup();
    while (!this.pending.includes('\n')) await this.demandMore();
    const line = this.take(this.pending.indexOf('\n')).toString();
    if (Number.parseInt(line.slice(SIGNATURE.length), 10) > BACKUP_FORMAT) throw this.tooNew();
    const manifest = this.parse(line);
    if (manifest.bookkeeping.version > CURRENT_VERSION) throw this.tooNew();
    return manifest;
  }

  /** `pending` starts with the line break before the rows, so an empty table ends like any other. */
  async *rows(): AsyncIterable<Buffer> {
    const mark = `\n${END_OF_ROWS}`;
    for (;;) {
      const end = this.pending.indexOf(mark);
      const sure = end >= 0 ? end : Math.max(0, this.pending.length - mark.length);
      if (sure > 0) yield this.pending.subarray(1, sure + 1);
      this.take(end >= 0 ? end + END_OF_ROWS.length : sure);
      if (end >= 0) return;
      await this.demandMore();
    }
  }

  async verify(): Promise<void> {
    if (this.pending.length > 1 || (await this.readMore(() => this.damaged()))) throw this.damaged();
  }

  private take(length: number): Buffer {
    const taken = this.pending.subarray(0, length);
    this.pending = this.pending.subarray(length);
    return taken;
  }

  private async demandMore(): Promise<void> {
    if (!(await this.readMore(() => this.damaged()))) throw this.damaged();
  }

  private async readMore(unreadable: () => TagwellError): Promise<boolean> {
    const next = await this.chunks.next().catch((error: unknown) => {
      if (!errorCode(error)?.startsWith('Z_')) throw explainFileError(error, this.path);
      throw /header check/.test(String(error)) ? unreadable() : this.damaged();
    });
    if (!next.done) this.pending = Buffer.concat([this.pending, next.value]);
    return !next.done;
  }

  private parse(line: string): Manifest {
    try {
      return manifestSchema.parse(JSON.parse(line));
    } catch {
      throw this.damaged();
    }
  }

  private notABackup(): TagwellError {
    const remedy = 'Choose a file that Tagwell made as a backup. A JSON file is imported, not restored.';
    return new TagwellError('invalid-file', `${this.path} is not a Tagwell backup.`, remedy);
  }

  private damaged(): TagwellError {
    const remedy = 'Nothing was changed. Copy it again, or use another backup.';
    return new TagwellError('invalid-file', `The backup ${this.path} is damaged or cut short.`, remedy);
  }

  private tooNew(): TagwellError {
    return new TagwellError('version', `A newer Tagwell made ${this.path}.`, 'Update Tagwell to restore it.');
  }
}
