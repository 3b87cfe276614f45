import { randomUUID } from 'node:crypto';
import { toFailure } from '../../shared/errors';
import { openLog } from '../app/log';
import { homePaths } from '../app/paths';
import type { Database } from '../postgres/database';
import type { CommandContext } from './command';
import type { Output } from './output';

export interface CommandRun {
  name: string;
  env: NodeJS.ProcessEnv;
  signal: AbortSignal;
  output: Output;
  crash?: Promise<never>;
}

/** Gives a command what it needs, logs how it went, and closes what it opened. */
export async function runInContext(
  work: (context: CommandContext) => Promise<void>,
  { name, env, signal, output, crash }: CommandRun,
): Promise<void> {
  const log = openLog(homePaths(env).logs).child({ request: randomUUID(), command: name });
  const began = performance.now();
  const duration = (): number => Math.round(performance.now() - began);
  let opened: Promise<Database> | undefined;
  const database = (): Promise<Database> => {
    opened ??= import('../connections/open').then(({ openByEnvironment }) => openByEnvironment({ env, log }));
    return opened;
  };
  const { json, stdout, print, notice, progress } = output;
  const workThenClose = async (): Promise<void> => {
    try {
      await work({ database, env, log, signal, json, stdout, print, notice, progress });
    } finally {
      await (await opened?.catch(() => undefined))?.close();
    }
  };
  try {
    await Promise.race(crash ? [workThenClose(), crash] : [workThenClose()]);
    log.info({ ms: duration() }, 'command done');
  } catch (error) {
    log[toFailure(error).kind === 'bug' ? 'error' : 'info']({ err: error, ms: duration() }, 'command failed');
    throw error;
  }
}
