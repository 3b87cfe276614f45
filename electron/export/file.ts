import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { TagwellError } from '../../shared/errors';
import { quoted } from '../../shared/wording';

const CAUSES: Record<string, [why: string, remedy: string]> = {
  ENOENT: ['its folder does not exist', 'Choose a folder that does.'],
  ENOTDIR: ['its folder does not exist', 'Choose a folder that does.'],
  EISDIR: ['it is a folder', 'Add the name of a file.'],
  ENOSPC: ['the disk is full', 'Free some space, or choose another disk.'],
  EDQUOT: ['the disk is full', 'Free some space, or choose another disk.'],
  EBUSY: ['another program has it open', 'Close it there, or choose another name.'],
  ENAMETOOLONG: ['its name is too long', 'Choose a shorter one.'],
};

function explain(error: unknown, path: string): unknown {
  const { code = '', syscall = '' } = error as NodeJS.ErrnoException;
  if (!['open', 'write', 'fsync', 'close', 'rename'].includes(syscall)) return error;
  const [why, remedy] = CAUSES[code] ?? [`the system refuses (${code})`, 'Choose a place where you may write.'];
  const kind = why === 'the disk is full' ? 'disk-full' : 'refused';
  return new TagwellError(kind, `${quoted(basename(path))} cannot be written: ${why}.`, remedy, { cause: error });
}

/** Writes beside the target and renames, so the target is either whole or as it was. A pipe is written as it is. */
export async function writeWholeFile<Result>(
  path: string,
  write: (output: Writable) => Promise<Result>,
): Promise<Result> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => null);
  const inPlace = existing !== null && !existing.isFile();
  const draft = inPlace ? target : join(dirname(target), `.tagwell-${randomBytes(6).toString('hex')}.part`);
  const output = createWriteStream(draft, { flush: !inPlace, mode: existing?.mode });
  const closed = finished(output);
  closed.catch(() => {});
  try {
    await once(output, 'open');
    const result = await write(output);
    output.end();
    await closed;
    if (!inPlace) await rename(draft, target);
    return result;
  } catch (error) {
    output.destroy();
    await closed.catch(() => {});
    if (!inPlace) await rm(draft, { force: true }).catch(() => {});
    throw explain(output.errored && 'syscall' in output.errored ? output.errored : error, path);
  }
}
