import { fileNameOf, type ImportRequest } from '../../shared/imports';
import type { Draft } from './state';

export type Arrangement = 'each' | 'one';

/** Beyond this many files, a table for each is not offered. */
export const MOST_TABLES = 200;
const MANY_FILES = 12;
export const SOURCE_FIELD = 'source_file';

/** The window takes the suggestions that the command line only prints, and shows that it did. */
export function newDraft(request: ImportRequest): Draft {
  return { request: { suggested: true, ...request }, preview: null, failure: null, settled: false };
}

/** Files of one name in several folders, or many whose names differ only in their digits, are parts of one table. */
export function usualArrangement(files: readonly string[]): Arrangement {
  const names = files.map(fileNameOf);
  const series = new Set(names.map((name) => name.replace(/\d+/g, '')));
  const isSeries = files.length > MANY_FILES && series.size * 3 <= files.length;
  return new Set(names).size < names.length || isSeries || files.length > MOST_TABLES / 2 ? 'one' : 'each';
}

/** `folders` are the paths that the user brought, among which are the folders and zips that the files are in. */
export function draftsFor(files: string[], folders: string[], arrangement: Arrangement, isUsual = false): Draft[] {
  if (arrangement === 'each') return files.map((file) => newDraft({ files: [file], folders }));
  const [folder, ...others] = folders;
  const isFolder = folder !== undefined && others.length === 0 && !files.includes(folder);
  const name = fileNameOf(folder ?? '').replace(/\.(zip|xls[xm])$/i, '');
  const table = isFolder
    ? name
        .toLowerCase()
        .replace(/[^\p{L}\p{N}]+/gu, '_')
        .replace(/^_|_$/g, '')
        .slice(0, 30)
    : '';
  return [newDraft({ files, folders, table: table || undefined, sourceField: isUsual ? SOURCE_FIELD : undefined })];
}
