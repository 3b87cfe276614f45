import { fileNameOf, type ImportRequest } from '../../shared/imports';
import type { Draft } from './state';

export type Arrangement = 'each' | 'one';

/** Beyond this many files, a table for each is not offered. */
export const MOST_TABLES = 200;
/** From this many on, files whose names differ only in their digits are parts of one table. */
const FEWEST_IN_SERIES = 7;
export const SOURCE_FIELD = 'source_file';

/** The window takes the suggestions that the command line only prints, and shows that it did. */
export function newDraft(request: ImportRequest): Draft {
  return { request: { suggested: true, ...request }, preview: null, failure: null, settled: false };
}

function asTableName(name: string): string | undefined {
  const words = name
    .replace(/\.\w+$/, '')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return words?.join('_').slice(0, 30);
}

/** The name of the one folder or zip that all the files came from, if they did. */
function folderName(files: readonly string[], [folder, ...others]: readonly string[]): string | undefined {
  return folder !== undefined && others.length === 0 && !files.includes(folder)
    ? asTableName(fileNameOf(folder))
    : undefined;
}

/** `folders` are the paths that the user brought, among which are the folders and zips that the files are in. */
export function draftsFor(files: string[], folders: string[], arrangement: Arrangement): Draft[] {
  if (arrangement === 'each') return files.map((file) => newDraft({ files: [file], folders }));
  return [newDraft({ files, folders, table: folderName(files, folders) })];
}

/** A table for each file, except that a series of files, such as the days of a chat, shares one. */
export function usualDrafts(files: string[], folders: string[]): Draft[] {
  const series = new Map<string, string[]>();
  for (const file of files) {
    const stem = fileNameOf(file).replace(/[\da-f-]{8,}|\d+/gi, '');
    if (!series.get(stem)?.push(file)) series.set(stem, [file]);
  }
  const together = (members: string[], table: string | undefined): Draft =>
    newDraft({ files: members, folders, table, sourceField: SOURCE_FIELD });
  if (series.size > MOST_TABLES / 2) return [together(files, folderName(files, folders))];
  return [...series].flatMap(([stem, members]) => {
    const isSeries = members.length >= FEWEST_IN_SERIES || new Set(members.map(fileNameOf)).size < members.length;
    return isSeries
      ? [together(members, asTableName(stem) ?? folderName(files, folders))]
      : draftsFor(members, folders, 'each');
  });
}
