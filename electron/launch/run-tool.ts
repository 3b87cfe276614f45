import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { TagwellError } from '../../shared/errors';

/** Runs a program of the system to its end, and returns what it printed. */
export async function runTool(tool: string, args: string[], env: NodeJS.ProcessEnv, cwd?: string): Promise<string> {
  try {
    return (await promisify(execFile)(tool, args, { cwd, env, maxBuffer: 16 * 2 ** 20 })).stdout;
  } catch (cause) {
    const { code, stderr } = cause as { code?: unknown; stderr?: string };
    if (code === 'ENOENT') {
      throw new TagwellError('not-found', `${tool} is missing.`, `Install it: sudo apt-get install ${tool}`, { cause });
    }
    throw new TagwellError('refused', `${tool} failed: ${stderr?.trim()}`, 'Put that right and try again.', { cause });
  }
}
