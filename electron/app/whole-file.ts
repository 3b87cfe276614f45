import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { explainFileError } from './file-errors';

type Write<Result> = (file: Writable) => Promise<Result>;

/**
 * Writes beside `path` and moves the file there once it is whole and on the disk. `write` must end the stream. A link
 * is followed, an older file's permissions stay, and a device or a pipe is written to as it is.
 */
export async function writeWholeFile<Result>(path: string, write: Write<Result>): Promise<Result> {
  try {
    const existing = await stat(path).catch(() => null);
    if (existing && !existing.isFile()) return await writeTo(path, write, {});
    const target = existing ? await realpath(path) : path;
    const draft = join(dirname(target), `.tagwell-${randomUUID()}.part`);
    try {
      const result = await writeTo(draft, write, { flush: true, mode: existing?.mode });
      await rename(draft, target);
      return result;
    } finally {
      await rm(draft, { force: true });
    }
  } catch (error) {
    throw explainFileError(error, path);
  }
}

async function writeTo<Result>(
  path: string,
  write: Write<Result>,
  options: { flush?: boolean; mode?: number },
): Promise<Result> {
  const file = createWriteStream(path, options);
  const closed = new Promise<void>((resolve) => file.on('close', resolve));
  try {
    await once(file, 'open');
    return await write(file);
  } catch (error) {
    file.destroy();
    throw error;
  } finally {
    await closed;
  }
}
