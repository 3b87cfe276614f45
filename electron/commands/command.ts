import type { Writable } from 'node:stream';
import type { Command } from 'commander';
import type { Logger } from '../app/log';
import type { Database } from '../postgres/database';

/** What a command is given for one run. */
export interface CommandContext {
  /** Connects on first use, and is closed when the command ends. */
  database(): Promise<Database>;
  env: NodeJS.ProcessEnv;
  log: Logger;
  /** Aborted by Ctrl+C. */
  signal: AbortSignal;
  /** Whether `--json` was given. */
  json: boolean;
  stdout: Writable;
  /** Prints a result to standard output: as JSON under `--json`, and otherwise as the text. */
  print(result: unknown, text: string): void;
  /** Writes a line to standard error. */
  notice(text: string): void;
  /** Shows a passing line on standard error, if that is a terminal. */
  progress(text: string): void;
}

/** Runs a command's work, reports its failure and sets the exit code. */
type Run = (work: (context: CommandContext) => Promise<void>) => Promise<void>;

/** Adds a command to the program. Its action hands the work to `run`. */
export type DefineCommand = (program: Command, run: Run) => void;
