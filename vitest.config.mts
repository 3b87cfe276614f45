import { defineConfig } from 'vitest/config';

const POSTGRES = 'test/support/test-server.ts';
const DESKTOP = 'test/support/e2e-setup.ts';
const SLOW = { name: 'slow', description: 'Left to `npm run test:slow`, so that `npm test` takes under ten minutes.' };
// No test mocks a module, so files can share a worker and load the program and Playwright once.
const common = { testTimeout: 120_000, hookTimeout: 120_000, isolate: false, tags: [SLOW] };
const withWindow = { ...common, expect: { poll: { timeout: 30_000 } } };

export default defineConfig({
  test: {
    // The default leaves one core idle, though tests spend much of their time waiting for Postgres.
    maxWorkers: '100%',
    tags: [SLOW],
    // Each run after the first then starts without compiling the whole program again.
    experimental: { fsModuleCache: true },
    coverage: {
      include: ['electron/**/*.ts', 'shared/**/*.ts'],
      // The desktop shell runs only inside Electron, where the end-to-end tests cover it.
      exclude: ['electron/desktop/**', 'electron/main.ts', 'electron/preload.ts'],
      reporter: ['text-summary', 'html', 'json-summary'],
      reportOnFailure: true,
      thresholds: { lines: 85 },
    },
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], ...common } },
      { test: { name: 'engine', include: ['test/engine/**/*.test.ts'], globalSetup: [POSTGRES], ...common } },
      {
        test: { name: 'e2e', include: ['test/e2e/**/*.test.ts'], globalSetup: [POSTGRES, DESKTOP], ...withWindow },
      },
      { test: { name: 'package', include: ['test/package/**/*.test.ts'], globalSetup: [DESKTOP], ...withWindow } },
    ],
  },
});
