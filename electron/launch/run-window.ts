import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { TagwellError } from '../../shared/errors';

const MOST_OUTPUT_KEPT = 2000;
/** Its helpers may hold the pipe open after Electron has ended, so its last words are waited for only this long. */
const LAST_WORDS_MS = 1000;

/** Runs Electron until the window is closed. The signal asks it to quit. Its chatter is shown only if it fails. */
export async function runWindow(
  executable: string,
  args: string[],
  env: NodeJS.ProcessEnv,
  signal: AbortSignal,
): Promise<void> {
  signal.throwIfAborted();
  // In a group of its own, Ctrl+C reaches it once. A second signal would end it before it has tidied up.
  const child = spawn(executable, args, { env, detached: true, stdio: ['ignore', 'ignore', 'pipe'] });
  let output = '';
  child.stderr.on('data', (chunk) => {
    output = (output + chunk).slice(-MOST_OUTPUT_KEPT);
  });
  const silent = new Promise((resolve) => child.stderr.on('close', resolve));
  signal.addEventListener('abort', () => child.kill());
  const [code, endedBy] = await once(child, 'exit');
  const failed = code !== 0 && !signal.aborted;
  if (failed) await Promise.race([silent, setTimeout(LAST_WORDS_MS)]);
  child.stderr.destroy();
  if (failed) throw explain(executable, endedBy ?? `exit code ${code}`, output);
}

function explain(executable: string, ending: string, output: string): TagwellError {
  if (/SUID sandbox helper|No usable sandbox/.test(output)) {
    const helper = join(dirname(executable), 'chrome-sandbox');
    return new TagwellError(
      'refused',
      'This system does not let the window set up its sandbox.',
      `Allow it once: sudo chown root "${helper}" && sudo chmod 4755 "${helper}"`,
    );
  }
  return new TagwellError('refused', `The window ended with ${ending}.`, output.trim() || 'Try again.');
}
