import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { explainFileError } from './file-errors';

/** Writes beside `path` and moves the file there once it is whole and on the disk. `write` must end the stream. */
export async function writeWholeFile<Result>(
  path: string,
  write: (file: Writable) => Promise<Result>,
): Promise<Result> {
  const draft = `${path}.${process.pid}.part`;
  const file = createWriteStream(draft, { flush: true });
  const closed = new Promise<void>((resolve) => file.on('close', resolve));
  try {
    await once(file, 'open');
    const result = await write(file);
    await closed;
    await rename(draft, path);
    return result;
  } catch (error) {
    file.destroy();
    await closed;
    await rm(draft, { force: true }).catch(() => {});
    throw explainFileError(error, path);
  }
}
