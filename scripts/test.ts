// Runs every check and all tests but the slow ones, the quickest first, after making sure that the system has what they need.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { checkLibraries } from '../electron/launch/libraries';
import { findRuntime } from '../electron/launch/runtime';
import { TagwellError } from '../shared/errors';
import { listed } from '../shared/wording';
import { findTool, runScript } from './tools';

/** The engine's tests often wait for a lock or a server, and one more worker than cores fills those gaps. */
const ENGINE_WORKERS = availableParallelism() + 1;

/** The commands of one stage run at the same time. */
const STAGES = [
  ['lint', 'typecheck', 'floors', 'unused', ...(process.env.TAGWELL_TEST_BUILT ? [] : ['build'])].map(
    (script) => `npm run --silent ${script}`,
  ),
  [`vitest run --project unit --project engine --coverage --maxWorkers ${ENGINE_WORKERS} --tags-filter "not slow"`],
  ['e2e', 'package'].map((project) => `vitest run --project ${project} --tags-filter "not slow"`),
];

async function run(command: string): Promise<void> {
  console.log(`\n> ${command}`);
  const env = { ...process.env, TAGWELL_TEST_BUILT: '1' };
  const [status] = await once(spawn(command, { shell: true, stdio: 'inherit', env }), 'exit');
  if (status !== 0) throw new TagwellError('refused', `\nFailed: ${command}`, 'The lines above say why.');
}

async function checkSystem(): Promise<void> {
  const { env } = process;
  const { executable, origin } = await findRuntime({ appFolder: process.cwd(), env, notice: console.error });
  if (process.platform !== 'linux') return;
  const needs = {
    xvfb: findTool('Xvfb') ?? env.DISPLAY,
    iproute2: findTool('ip'),
    '7zip': origin === 'official' || (findTool('7zz') ?? findTool('7z')),
  };
  const missing = Object.entries(needs).flatMap(([name, found]) => (found ? [] : name));
  await checkLibraries(executable, env, missing);
  if (missing.length > 0) {
    const remedy = `Install what is missing: sudo apt-get install ${missing.join(' ')}`;
    throw new TagwellError('not-found', `The tests need ${listed(missing)}.`, remedy);
  }
}

runScript(async () => {
  await checkSystem();
  for (const stage of STAGES) {
    const outcomes = await Promise.allSettled(stage.map(run));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
});
