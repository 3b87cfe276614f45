// Runs every check and every test, the quickest first, after making sure that the system has what they need.
import { spawnSync } from 'node:child_process';
import { checkLibraries } from '../electron/launch/libraries';
import { findRuntime } from '../electron/launch/runtime';
import { TagwellError } from '../shared/errors';
import { listed } from '../shared/wording';
import { findTool, runScript } from './tools';

const STAGES = [
  'npm run --silent lint',
  'npm run --silent typecheck',
  'npm run --silent floors',
  'npm run --silent unused',
  'vitest run --project unit --project engine --coverage',
  'vitest run --project e2e',
  'vitest run --project package',
];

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
    console.log(`\n> ${stage}`);
    if (spawnSync(stage, { shell: true, stdio: 'inherit' }).status !== 0) {
      throw new TagwellError('refused', `\nFailed: ${stage}`, 'The lines above say why.');
    }
  }
});
