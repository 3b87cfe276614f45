// Packages the built app: every format of this platform with the official Electron, and only a tar.gz without it.
import { cp, mkdtemp, readFile, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build, type Configuration } from 'electron-builder';
import { REGISTRY_RUNTIME } from '../electron/launch/registry-runtime';
import { findRuntime } from '../electron/launch/runtime';
import { TagwellError } from '../shared/errors';
import { TEXT_MISSING } from './postgres-licences.mjs';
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
  const make = async (linux?: string[], prepackaged?: string): Promise<void> => {
    const directories = { output: options.out };
    console.log((await build({ linux, prepackaged, publish: 'never', config: { ...config, directories } })).join('\n'));
  };
  if (process.platform !== 'linux') return make();
  // The deb sets up the sandbox when it is installed. The other formats start through a script that looks after it.
  const targets = target ? [target] : ['deb', 'AppImage', 'tar.gz'];
  await make([targets.includes('deb') ? 'deb' : 'dir']);
  const portable = targets.filter((name) => name !== 'deb' && name !== 'dir');
  if (portable.length === 0) return;
  const unpacked = join(options.out, process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`);
  await rename(join(unpacked, 'tagwell'), join(unpacked, 'tagwell-bin'));
  await cp('resources/linux-launcher.sh', join(unpacked, 'tagwell'));
  await make(portable, resolve(unpacked));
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
  if (options.release && (await readFile('out/THIRD-PARTY-LICENCES.md', 'utf8')).includes(TEXT_MISSING)) {
    throw new TagwellError(
      'refused',
      'A release needs the licence text of every library that comes with Postgres.',
      'out/THIRD-PARTY-LICENCES.md shows which are missing, and docs/releasing.md says where they come from.',
    );
  }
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
