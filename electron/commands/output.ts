import { Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import type { Failure } from '../../shared/errors';
import { errorCode, explainFileError } from '../app/file-errors';
import type { CommandContext } from './command';

export interface Terminal {
  stdout: Writable & { isTTY?: boolean };
  stderr: Writable & { isTTY?: boolean; columns?: number };
}

export interface Output extends Pick<CommandContext, 'json' | 'stdout' | 'print' | 'notice' | 'progress'> {
  /** Aborted when the program that reads standard output has closed it. */
  readerLeft: AbortSignal;
  write(text: string): void;
  fail(failure: Failure): void;
  /** Waits until the results are written, and throws if they could not be. */
  flush(): Promise<void>;
  /** Gives a failure to write the results its cause and remedy. */
  explain(error: unknown): unknown;
}

const ERASE_LINE = '\r\x1b[K';

function describeFailure({ message, remedy, flag }: Failure): string {
  return `${message}\n${remedy}${flag ? ` The option is ${flag}.` : ''}`;
}

/** Results go to standard output, and all else to standard error. */
export function openOutput({ stdout, stderr }: Terminal, json: boolean): Output {
  const readerLeft = new AbortController();
  let writeError: unknown;
  let showsProgress = false;
  const onWriteError = (error: unknown): void => {
    writeError ??= error;
    if (errorCode(error) === 'EPIPE') readerLeft.abort();
  };
  stdout.on('error', onWriteError);
  // There is nowhere left to report that standard error is closed.
  stderr.on('error', () => {});

  const eraseProgress = (): void => {
    if (showsProgress) stderr.write(ERASE_LINE);
    showsProgress = false;
  };
  const write = (text: string): void => {
    eraseProgress();
    stdout.write(text);
  };
  const notice = (text: string): void => {
    eraseProgress();
    stderr.write(`${harmless(text).trimEnd()}\n`);
  };
  return {
    json,
    stdout: stdout.isTTY ? guarded(stdout) : stdout,
    write,
    notice,
    readerLeft: readerLeft.signal,
    print(result, text) {
      if (json || text !== '') write(`${harmless(json ? JSON.stringify(result, null, 2) : text)}\n`);
    },
    progress(text) {
      if (!stderr.isTTY) return;
      stderr.write(`${ERASE_LINE}${harmless(text).slice(0, (stderr.columns || 80) - 1)}`);
      showsProgress = true;
    },
    fail: (failure) => notice(json ? JSON.stringify({ error: failure }) : describeFailure(failure)),
    async flush() {
      eraseProgress();
      if (stdout.writable) await new Promise((resolve) => stdout.write('', resolve));
      if (stdout.errored) onWriteError(stdout.errored);
      if (writeError) throw writeError;
    },
    explain: (error) => (error === writeError ? explainFileError(error, 'the output') : error),
  };
}

/** Passes records on to a terminal as harmless text. A pipe or a file gets them exactly as they are. */
function guarded(terminal: Writable): Writable {
  const decoder = new StringDecoder();
  return new Writable({
    write(chunk: Buffer, _, done) {
      terminal.write(harmless(decoder.write(chunk).replaceAll('\r\n', '\n')), done);
    },
  }).on('error', () => {});
}

/** Messages and results quote users' text, whose control characters a terminal would obey. JSON stays the same JSON. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
