import { TagwellError } from '../../shared/errors';
import { listed } from '../../shared/wording';
import { runTool } from './run-tool';

/** Between them these bring in every library that Electron links to. Newer releases add `t64` to some names. */
const DEBIAN_PACKAGES = ['libgtk-3-0', 'libnss3', 'libgbm1', 'libasound2'];

/** On Linux, throws if the executable lacks system libraries, with one command that installs them and `others`. */
export async function checkLibraries(executable: string, env: NodeJS.ProcessEnv, others: string[] = []): Promise<void> {
  if (process.platform !== 'linux') return;
  const report = await runTool('ldd', [executable], { ...env, LC_ALL: 'C' }).catch(() => '');
  const missing = [...new Set(report.match(/\S+(?= => not found)/g))];
  if (missing.length === 0) return;
  throw new TagwellError(
    'not-found',
    `The window needs system libraries that are missing: ${listed(missing, missing.length)}.`,
    `Install them: ${await installCommand(missing, others, env)}`,
  );
}

async function installCommand(missing: string[], others: string[], env: NodeJS.ProcessEnv): Promise<string> {
  const known = await runTool('apt-cache', ['pkgnames', 'lib'], env).catch(() => null);
  if (known === null) return `sudo dnf install ${missing.map((name) => `'${name}()(64bit)'`).join(' ')}`;
  const names = new Set(known.split('\n'));
  const packages = DEBIAN_PACKAGES.map((name) => (names.has(`${name}t64`) ? `${name}t64` : name));
  return `sudo apt-get update && sudo apt-get install ${[...packages, ...others].join(' ')}`;
}
