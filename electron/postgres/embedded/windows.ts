import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { TagwellError } from '../../../shared/errors';

/** A library is not found, or lacks a function. */
const LIBRARY_FAULTS = [0xc0000135, 0xc0000139];
/** A crash, which is how programs end that were built for a newer runtime than the one that they find. */
const ACCESS_VIOLATION = 0xc0000005;

const ASCII = /^[ -~]+$/;

/** Explains the exit codes with which Windows ends a program that lacks the Visual C++ runtime. It prints nothing. */
export function explainExitCode(code: number | null, platform: NodeJS.Platform): TagwellError | undefined {
  const status = (code ?? 0) >>> 0;
  if (platform !== 'win32' || ![...LIBRARY_FAULTS, ACCESS_VIOLATION].includes(status)) return undefined;
  const fault = status === ACCESS_VIOLATION ? 'seems to be too old' : 'is missing';
  return new TagwellError(
    'not-found',
    `The database on this computer could not start, because Microsoft's Visual C++ runtime ${fault}.`,
    'Install the Visual C++ Redistributable for x64 from https://aka.ms/vs/17/release/vc_redist.x64.exe, and try again.',
  );
}

/**
 * On Windows, Postgres sees paths through the system's code page, which may lack the letters of a user's name. A
 * folder's short name, such as C:\Users\JOS~1, is plain ASCII. A disk that keeps no short names gives the long one.
 */
export async function asciiPath(folder: string, env: NodeJS.ProcessEnv, platform: NodeJS.Platform): Promise<string> {
  if (platform !== 'win32' || ASCII.test(folder)) return folder;
  // The folder is the shell's working folder, so no character of its name is ever read as a command.
  const asking = promisify(execFile)(env.ComSpec ?? 'cmd.exe', ['/d', '/c', 'for %I in (.) do @echo "%~sI"'], {
    cwd: folder,
    env,
    windowsHide: true,
    windowsVerbatimArguments: true,
  });
  const short = (await asking.catch(() => ({ stdout: '' }))).stdout.trim().slice(1, -1);
  return ASCII.test(short) && !short.includes('?') ? short : folder;
}
