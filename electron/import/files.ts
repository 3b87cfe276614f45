import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { TagwellError } from '../../shared/errors';
import { fileSource, filesInZip } from './containers/locate';
import { explainReadError, readBytes, type Source } from './containers/source';
import { isZip } from './containers/zip';
import { DATA_ENDINGS, endingOf, JSON_ENDINGS } from './formats';
import { sheetsOf, xlsx } from './formats/xlsx';

let collator: Intl.Collator | undefined;

/** The collator is made on first use, since that takes 30 ms. */
function inHumanOrder(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b);
}
/** Most files with these endings hold no data, so they are taken only from a folder that has nothing else. */
const DOUBTFUL_ENDINGS = ['js', 'log', 'txt'];
/** Hidden files, installed packages, and what macOS and Excel put beside a user's files. */
const NOT_THE_USERS = /^(\.[^.]|~\$|node_modules$|__MACOSX$)/;

async function pathsIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const found: string[] = [];
  for (const entry of entries.sort((a, b) => inHumanOrder(a.name, b.name))) {
    if (NOT_THE_USERS.test(entry.name)) continue;
    if (entry.isDirectory()) for (const path of await pathsIn(join(folder, entry.name))) found.push(path);
    else found.push(join(folder, entry.name));
  }
  return found;
}

function dataFilesAmong(paths: readonly string[], container: string): string[] {
  const withEnding = (endings: readonly string[]): string[] => paths.filter((path) => endings.includes(endingOf(path)));
  const files = [DATA_ENDINGS, DOUBTFUL_ENDINGS].map(withEnding).find(({ length }) => length > 0);
  if (files) return files;
  const remedy =
    'In a folder or a zip, Tagwell looks for names that end in .json, .jsonl, .csv, .tsv, .xlsx and the like. Choose other files one by one.';
  throw new TagwellError('not-found', `There are no JSON, CSV or Excel files in ${container}.`, remedy);
}

async function isWorkbook(source: Source): Promise<boolean> {
  for await (const head of readBytes(source, true)) return isZip(head);
  return false;
}

/** A file, or each sheet of a workbook that has several. */
async function tablesIn(path: string, isNamed: boolean): Promise<string[]> {
  const source = isNamed || xlsx.endings.includes(endingOf(path)) ? await fileSource(path) : undefined;
  const sheets = source && source.sheet === undefined && (await isWorkbook(source)) ? await sheetsOf(source) : [];
  return sheets.length < 2 ? [path] : sheets.map((sheet) => `${path}/${sheet}`);
}

/** The paths in a folder or a zip. Undefined for any other file. */
async function contentsOf(path: string): Promise<string[] | undefined> {
  if ((await stat(path).catch(() => undefined))?.isDirectory()) return pathsIn(path);
  const source = await fileSource(path);
  const entries = source.path === source.file ? await filesInZip(source) : undefined;
  const names =
    entries && [...entries.keys()].filter((name) => !name.split('/').some((part) => NOT_THE_USERS.test(part)));
  return names?.sort(inHumanOrder).map((name) => `${path}/${name}`);
}

/**
 * Replaces each folder and each zip by the data files in it, and each workbook by its sheets. A file that is named is
 * taken whatever its ending. With `onLeftOut`, a folder that has JSON files gives only those, and tells of the others.
 */
export async function expandFolders(
  paths: readonly string[],
  onLeftOut?: (paths: string[]) => void,
): Promise<string[]> {
  const found = new Set<string>();
  for (const path of paths) {
    try {
      const contents = await contentsOf(path);
      let files = contents ? dataFilesAmong(contents, path) : [path];
      const isJson = (file: string): boolean => JSON_ENDINGS.includes(endingOf(file));
      if (onLeftOut && files.some(isJson) && !files.every(isJson)) {
        onLeftOut(files.filter((file) => !isJson(file)));
        files = files.filter(isJson);
      }
      for (const file of files) for (const each of await tablesIn(file, !contents)) found.add(each);
    } catch (error) {
      throw explainReadError(error, path);
    }
  }
  return [...found];
}
