// Runs before the build that npm starts. With --global, npm builds a folder or a git URL without installing its tools.
// Installing them here is no way out: npm would then report success, and leave a link to a clone that it has deleted.
import { existsSync } from 'node:fs';

if (process.env.npm_config_global === 'true' && !existsSync('node_modules/electron-vite')) {
  console.error(`npm cannot build Tagwell during an installation with --global.
From a git URL: run "npm pack URL", and install the file that it writes with "npm install --global".
In a clone: run "npm install" first.`);
  process.exitCode = 1;
}
