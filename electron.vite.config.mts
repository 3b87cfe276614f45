import { execFileSync } from 'node:child_process';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import manifest from './package.json' with { type: 'json' };

function lastCommit(): { commit?: string; date?: string } {
  try {
    const line = execFileSync('git', ['log', '-1', '--format=%h %cs'], { encoding: 'utf8', stdio: 'pipe' });
    const [commit, date] = line.trim().split(' ');
    return { commit, date };
  } catch {
    return { commit: 'unknown commit', date: 'unknown date' };
  }
}

// Libraries are bundled, so a start reads a few files and not a thousand, and each build lists their licences.
// The targets are the oldest runtime in use, Electron 33.
const license = { fileName: 'licences.md' };

export default defineConfig({
  main: {
    define: { __TAGWELL_BUILD__: JSON.stringify({ version: manifest.version, ...lastCommit() }) },
    build: {
      target: 'node20.18',
      externalizeDeps: false,
      license,
      rolldownOptions: {
        input: {
          main: 'electron/main.ts',
          cli: 'electron/cli.ts',
          'import-worker': 'electron/import/worker.ts',
          'tag-worker': 'electron/tag-index/memory/worker.ts',
        },
        external: ['pg-native'],
        // Side by side with the entries, so that __dirname means the same in every file.
        output: { format: 'cjs', chunkFileNames: '[name]-[hash].js' },
      },
    },
  },
  preload: {
    build: { target: 'node20.18', rolldownOptions: { input: 'electron/preload.ts', output: { format: 'cjs' } } },
  },
  renderer: {
    root: 'renderer',
    plugins: [react()],
    build: {
      target: 'chrome130',
      // Older than nesting, which is so spelled out. Chromium would try a nested `&:hover` on every element.
      cssTarget: 'chrome111',
      minify: true,
      license,
      // The page is read from the disk, so there is no download to split.
      chunkSizeWarningLimit: 5000,
      rolldownOptions: { input: 'renderer/index.html' },
    },
  },
});
