// Packages the built app: every format of this platform with the official Electron, and only a tar.gz without it.
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { build, type Configuration } from 'electron-builder';
import { REGISTRY_RUNTIME } from '../electron/launch/registry-runtime';
import { findRuntime } from '../electron/launch/runtime';
import { TagwellError } from '../shared/errors';
import { findTool, runScript } from './tools';

const { values: options } = parseArgs({
  options: {
    out: { type: 'string', default: 'dist' },
    /** One Linux format, such as tar.gz. */
    target: { type: 'string' },
    /** Refuses any Electron but the official one. */
    release: { type: 'boolean' },
  },
});

async function pack(target: string | undefined, config: Configuration = {}): Promise<void> {
  const linux = target ? [target] : undefined;
  const made = await build({ linux, publish: 'never', config: { ...config, directories: { output: options.out } } });
  console.log(made.join('\n'));
}

async function packWithRegistryRuntime(executable: string): Promise<void> {
  // electron-builder would download its own 7-Zip, from the place that could not be reached.
  const sevenZip = process.env.ELECTRON_BUILDER_7ZIP_PATH ?? findTool('7zz') ?? findTool('7z');
  if (!sevenZip) throw new TagwellError('not-found', '7-Zip is missing.', 'Install it: sudo apt-get install 7zip');
  process.env.ELECTRON_BUILDER_7ZIP_PATH = sevenZip;
  const electronDist = await mkdtemp(join(tmpdir(), 'tagwell-runtime-'));
  try {
    const runtime = dirname(executable);
    await cp(runtime, electronDist, { recursive: true, filter: (path) => path !== join(runtime, 'resources', 'app') });
    await pack('tar.gz', {
      electronDist,
      electronVersion: REGISTRY_RUNTIME.version,
      // biome-ignore lint/suspicious/noTemplateCurlyInString: electron-builder fills these in
      artifactName: 'tagwell-${version}-${os}-${arch}-not-for-release.${ext}',
    });
  } finally {
    await rm(electronDist, { recursive: true });
  }
}

runScript(async () => {
  const { TAGWELL_ELECTRON: _, ...env } = process.env;
  const { executable, origin } = await findRuntime({ appFolder: process.cwd(), env, notice: console.error });
  if (origin === 'official') return pack(options.target);
  if (options.release) {
    throw new TagwellError(
      'refused',
      'A release needs the official Electron.',
      'Build it where GitHub can be reached.',
    );
  }
  return packWithRegistryRuntime(executable);
});
