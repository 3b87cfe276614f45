// Installs the dependencies if the lock file asks for any that are not there. It runs on a fresh clone, so it uses none.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Tagwell needs Node.js 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

/** @type {Record<string, { version: string, optional?: boolean }>} */
const locked = readJson('package-lock.json').packages;
const isComplete = Object.entries(locked).every(([folder, { version, optional }]) => {
  const manifest = `${folder}/package.json`;
  return folder === '' || (existsSync(manifest) ? readJson(manifest).version === version : optional);
});

if (!isComplete) {
  console.error('Installing the dependencies…');
  const verb = existsSync('node_modules') ? 'install' : 'ci';
  // A shell, because on Windows npm is a batch file.
  const { status } = spawnSync(`npm ${verb} --no-audit --no-fund --loglevel=error`, { shell: true, stdio: 'inherit' });
  process.exitCode = status ?? 1;
}
