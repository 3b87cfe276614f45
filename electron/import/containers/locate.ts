import { open, stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { TagwellError } from '../../../shared/errors';
import { quoted } from '../../../shared/wording';
import { explainReadError, type Source } from './source';
import { isZip, listZip, type ZipEntry } from './zip';

/** The zip that was listed last, since each of its files asks for the list. */
let lastZip: { path: string; key: string; entries: Promise<Map<string, ZipEntry> | undefined> } | undefined;

async function listArchive({ path, name, bytes }: Source): Promise<Map<string, ZipEntry> | undefined> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  const entries = isZip(buffer) ? await listZip({ name, content: path, bytes }) : undefined;
  // Workbooks and other documents are zips too, but no folders.
  return entries?.has('[Content_Types].xml') || entries?.has('mimetype') ? undefined : entries;
}

/** The files in a file on disk, if it is a zip of files. */
export function filesInZip(source: Source): Promise<Map<string, ZipEntry> | undefined> {
  const key = `${source.path}:${source.stamp}`;
  if (lastZip?.key !== key) {
    const entries = listArchive(source).catch((error: unknown) => {
      lastZip = undefined;
      throw explainReadError(error, source.path);
    });
    lastZip = { path: source.path, key, entries };
  }
  return lastZip.entries;
}

async function sourceOnDisk(path: string): Promise<Source> {
  const found = await stat(path, { bigint: true });
  if (!found.isFile()) {
    throw new TagwellError(
      'invalid-file',
      `${path} is not an ordinary file, and an import reads its file twice.`,
      'Save the data to a file, and import that.',
    );
  }
  const stamp = `${found.ino}:${found.size}:${found.mtimeNs}`;
  return { path, file: path, name: basename(path), bytes: Number(found.size), stamp };
}

async function sourceInside(outer: Source, inner: string, path: string): Promise<Source> {
  const entries = await filesInZip(outer);
  const withSheet = (source: Source, sheet: string): Source => ({
    ...source,
    path,
    name: `${source.name}/${sheet}`,
    sheet,
  });
  if (!entries) return withSheet(outer, inner);
  const entry = entries.get(inner) ?? entries.get(dirname(inner));
  if (!entry) throw new TagwellError('not-found', `${outer.name} holds no file ${quoted(inner)}.`, 'Check its name.');
  const source = { ...outer, path, name: entry.name, bytes: entry.bytes, entry };
  return entry.name === inner ? source : withSheet(source, basename(inner));
}

/** A path may lead on into a zip or a workbook, as into a folder: `chat.zip/general/1.json`, `sales.xlsx/March`. */
export async function fileSource(path: string): Promise<Source> {
  // The zip's other files need not look for it again, step by step.
  const zip =
    lastZip && path.startsWith(`${lastZip.path}/`)
      ? await sourceOnDisk(lastZip.path).catch(() => undefined)
      : undefined;
  if (zip) return sourceInside(zip, path.slice(zip.path.length + 1), path);
  try {
    return await sourceOnDisk(path);
  } catch (error) {
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const outer = await sourceOnDisk(path.slice(0, end)).catch(() => undefined);
      if (outer) return sourceInside(outer, path.slice(end + 1), path);
    }
    throw explainReadError(error, path);
  }
}
