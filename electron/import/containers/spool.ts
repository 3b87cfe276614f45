import { createWriteStream, rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { explainFileError } from '../../app/file-errors';

/** Private temporary files for what can be read only once, such as a pipe, since an import reads twice. */
export class Spool {
  private readonly folders: string[] = [];

  /** Saves the content, and gives the path. `name` is what messages and the new table will be called. */
  async save(name: string, content: AsyncIterable<Uint8Array> | string[], signal?: AbortSignal): Promise<string> {
    try {
      const folder = await mkdtemp(join(tmpdir(), 'tagwell-import-'));
      if (this.folders.push(folder) === 1) process.once('exit', this.clear);
      const path = join(folder, name);
      await pipeline(content, createWriteStream(path, { mode: 0o600, flags: 'wx' }), { signal });
      return path;
    } catch (error) {
      throw explainFileError(error, `the temporary copy of ${name}`);
    }
  }

  readonly clear = (): void => {
    process.off('exit', this.clear);
    for (const folder of this.folders.splice(0)) rmSync(folder, { recursive: true, force: true });
  };
}
