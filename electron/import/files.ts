import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { TagwellError } from '../../shared/errors';
import { explainReadError } from './containers/source';

const JSON_NAME = /\.(json|jsonl|ndjson|geojson|jsonc)(\.gz)?$/i;
const inHumanOrder = new Intl.Collator('en', { numeric: true }).compare;

async function jsonFilesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const found: string[] = [];
  for (const entry of entries.sort((a, b) => inHumanOrder(a.name, b.name))) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    if (entry.isDirectory()) for (const file of await jsonFilesIn(join(folder, entry.name))) found.push(file);
    else if (JSON_NAME.test(entry.name)) found.push(join(folder, entry.name));
  }
  return found;
}

/** Replaces each folder by the JSON files in it and below it. A file that is named is taken whatever its ending. */
export async function expandFolders(paths: readonly string[]): Promise<string[]> {
  const lists = await Promise.all(
    paths.map(async (path) => {
      try {
        const files = (await stat(path)).isDirectory() ? await jsonFilesIn(path) : [path];
        if (files.length > 0) return files;
      } catch (error) {
        throw explainReadError(error, path);
      }
      const remedy =
        'In a folder, Tagwell looks for names that end in .json, .jsonl or .ndjson. Choose other files one by one.';
      throw new TagwellError('not-found', `There are no JSON files in ${path}.`, remedy);
    }),
  );
  return [...new Set(lists.flat())];
}
