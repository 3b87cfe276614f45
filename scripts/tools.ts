import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { toFailure } from '../shared/errors';

/** The full path of a program of the system, or null. */
export function findTool(name: string): string | null {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path)) ?? null;
}

/** Runs a script's work. A failure is printed as its cause and its remedy. */
export function runScript(work: () => Promise<void>): void {
  work().catch((error: unknown) => {
    const { kind, message, remedy } = toFailure(error);
    console.error(kind === 'bug' ? error : `${message}\n${remedy}`);
    process.exitCode = 1;
  });
}
