import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { z } from 'zod';
import { errorCode, explainFileError } from './file-errors';
import type { Logger } from './log';

export interface JsonStore<Value> {
  get(): Value;
  /** If the file cannot be written it stays as it was, this throws, and the value holds until the program ends. */
  set(value: Value): void;
  /** Where the file was put aside, if it was found damaged. */
  readonly damagedCopy: string | null;
}

export interface JsonStoreOptions<Value> {
  file: string;
  schema: z.ZodType<Value>;
  defaults: Value;
  log: Logger;
}

/** A small settings file that only the user can read. A damaged one is kept beside it and gives way to the defaults. */
export function openJsonStore<Value>({ file, schema, defaults, log }: JsonStoreOptions<Value>): JsonStore<Value> {
  let value = defaults;
  let damagedCopy: string | null = null;
  try {
    // Notepad puts a byte-order mark before what it saves.
    value = schema.parse(JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') {
      log.warn({ err: error, file }, 'a settings file could not be read');
      damagedCopy = putAside(file, log);
    }
  }
  return {
    damagedCopy,
    get: () => value,
    set(next) {
      value = next;
      writeAtomically(file, `${JSON.stringify(next, null, 2)}\n`);
    },
  };
}

function putAside(file: string, log: Logger): string | null {
  try {
    renameSync(file, `${file}.damaged`);
    return `${file}.damaged`;
  } catch (error) {
    log.warn({ err: error, file }, 'a settings file could not be put aside');
    return null;
  }
}

function writeAtomically(file: string, text: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    try {
      writeFileSync(draft, text, { mode: 0o600, flush: true });
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw explainFileError(error, file);
  }
}
