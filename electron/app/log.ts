import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import pino, { type DestinationStream, type Logger } from 'pino';
import { withoutPasswords } from '../../shared/wording';

export type { Logger };

const MAX_LOG_BYTES = 5_000_000;

/** Facts about an error that say where it arose and never hold a user's value. */
const SAFE_FACTS = ['kind', 'code', 'syscall', 'routine', 'schema', 'table', 'column', 'constraint'];

/** Logs to `tagwell.log` in the folder. The window and any number of commands may do so at once. */
export function openLog(folder: string): Logger {
  const file = join(folder, 'tagwell.log');
  return logTo({
    write(line) {
      try {
        mkdirSync(folder, { recursive: true });
        rotate(file);
        // Opened anew for each line, so that no process goes on writing to a file that another has rotated.
        appendFileSync(file, line, { mode: 0o600 });
      } catch {
        // A full disk or a read-only folder must not fail the work that is being logged.
      }
    },
  });
}

export function logTo(destination: DestinationStream): Logger {
  return pino(
    {
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
      redact: ['password', '*.password'],
      hooks: {
        // Given no message, pino would take the error's own.
        logMethod(args, write) {
          write.apply(this, args.length === 1 && typeof args[0] === 'object' ? [args[0], ''] : args);
        },
      },
    },
    destination,
  );
}

/** Keeps a log within bounds by moving it to `NAME.1`, over the one before. */
export function rotate(file: string): void {
  if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) >= MAX_LOG_BYTES) renameSync(file, `${file}.1`);
}

/** Postgres, parsers and Tagwell itself all quote values in their messages, so only a system call's is kept. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { type: typeof error };
  const heading = error.stack?.indexOf(error.message) ?? -1;
  const trace = error.stack?.slice(heading + error.message.length) ?? '';
  return {
    type: error.constructor.name,
    ...Object.fromEntries(Object.entries(error).filter(([key]) => SAFE_FACTS.includes(key))),
    message: 'syscall' in error ? withoutPasswords(error.message) : undefined,
    stack: trace.match(/(?<=^ +at ).*/gm),
    cause: error.cause instanceof Error ? describeError(error.cause) : undefined,
  };
}
