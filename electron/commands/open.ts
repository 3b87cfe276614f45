import { resolve } from 'node:path';
import { TagwellError } from '../../shared/errors';
import { checkLibraries } from '../launch/libraries';
import { runWindow } from '../launch/run-window';
import { findRuntime, runtimeFlags } from '../launch/runtime';
import type { CommandContext, DefineCommand } from './command';

/** This file lies two folders deep, in the source and in the build alike. */
const APP_FOLDER = resolve(__dirname, '..', '..');

export const openCommand: DefineCommand = (program, run) => {
  program
    .command('open')
    .description('open the window, with the import preview for any files given')
    .argument('[file...]', 'files, folders or zips')
    .action((files: string[]) => run((context) => openWindow(files, context)));
};

async function openWindow(files: string[], context: CommandContext): Promise<void> {
  const { notice, signal } = context;
  // An editor's terminal may set this, and Electron would then run as plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = context.env;
  const { executable } = await findRuntime({ appFolder: APP_FOLDER, env, notice });
  await checkLibraries(executable, env);
  if (process.platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY) {
    throw new TagwellError(
      'not-found',
      'There is no display on which to open the window.',
      'Run this in a desktop session. Every other command works without one: see "tagwell --help".',
    );
  }
  await runWindow(executable, [...runtimeFlags(), APP_FOLDER, ...files.map((file) => resolve(file))], env, signal);
}
