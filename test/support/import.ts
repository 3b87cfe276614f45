import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { previewImport } from '../../electron/import/prepare';
import { localReader } from '../../electron/import/reader';
import { runImport } from '../../electron/import/run';
import { newFolder } from './cli';

/** Writes text or bytes as they are, and anything else as JSON. Returns the path. */
export function writeInput(content, name = 'records.json') {
  const path = join(newFolder(), name);
  writeFileSync(path, typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content));
  return path;
}

export async function importRecords(db, table, content, request = {}) {
  const files = [writeInput(content, `${table.replace(/\W/g, '_')}.json`)];
  const [result] = await runImport({ db, reader: localReader }, [{ files, table, mode: 'create', ...request }]);
  return result;
}

export function previewRecords(db, content, request = {}) {
  return previewImport({ db, reader: localReader }, { files: [writeInput(content)], ...request });
}
