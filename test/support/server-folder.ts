import { existsSync, mkdtempSync, readFileSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const IN_MEMORY = '/dev/shm';
const ROOM_NEEDED = 2 * 2 ** 30;

function isUsable(folder) {
  if (process.platform !== 'linux' || !existsSync(folder)) return false;
  const { bavail, bsize } = statfsSync(folder);
  const mounts = readFileSync('/proc/mounts', 'utf8').split('\n');
  // The embedded server may have to copy its programs there.
  return bavail * bsize >= ROOM_NEEDED && !mounts.some((line) => line.includes(` ${folder} `) && /noexec/.test(line));
}

/** In memory where it can be: each test makes a database of 300 files, and syncing them to a disk takes a minute. */
export function newServerFolder() {
  return mkdtempSync(join(isUsable(IN_MEMORY) ? IN_MEMORY : tmpdir(), 'tagwell-server-'));
}
