import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode } from './file-errors';

const REPLACEMENT = '\uFFFD';

/**
 * A name by which Node can reach a folder that was worked out from the environment. On Linux a folder's name may be in
 * Latin-1, and Node reads such a variable with its letters replaced, which names another folder. The real bytes are
 * still in /proc, and a link with a plain name leads to them.
 */
export function reachablePath(path: string): string {
  const uid = process.getuid?.();
  if (!path.includes(REPLACEMENT) || process.platform !== 'linux') return path;
  const [start] = readFileSync('/proc/self/environ', 'latin1')
    .split('\0')
    .map((entry) => Buffer.from(entry.slice(entry.indexOf('=') + 1).replace(/\/+$/, ''), 'latin1'))
    .filter((value) => value.toString().includes(REPLACEMENT) && `${path}/`.startsWith(`${value}/`))
    .sort((a, b) => b.length - a.length);
  if (!start) return path;
  const real = Buffer.concat([start, Buffer.from(path.slice(start.toString().length))]);
  const links = join(tmpdir(), `tagwell-links-${uid}`);
  mkdirSync(links, { recursive: true, mode: 0o755 });
  const found = lstatSync(links);
  // Whoever can write there could lead the link elsewhere.
  if (!found.isDirectory() || found.uid !== uid || found.mode & 0o022) {
    throw new Error(`${links} is not yours alone. Remove it, or set TAGWELL_HOME to a folder whose name is in UTF-8.`);
  }
  const link = join(links, createHash('sha256').update(real).digest('hex').slice(0, 16));
  mkdirSync(real, { recursive: true });
  try {
    symlinkSync(real, link);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
  return link;
}
