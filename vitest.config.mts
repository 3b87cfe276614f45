import { defineConfig } from 'vitest/config';

const POSTGRES = 'test/support/test-server.ts';
const DESKTOP = 'test/support/e2e-setup.ts';
const patience = { testTimeout: 120_000, hookTimeout: 120_000 };
// The app is a process of its own, so test files can share a worker and load Playwright once.
const withWindow = { ...patience, isolate: false, expect: { poll: { timeout: 30_000 } } };

export default defineConfig({
  test: {
    // The default leaves one core idle, though tests spend much of their time waiting for Postgres.
    maxWorkers: '100%',
    coverage: {
      include: ['electron/**/*.ts', 'shared/**/*.ts'],
      // The desktop shell runs only inside Electron, where the end-to-end tests cover it.
      exclude: ['electron/desktop/**', 'electron/main.ts', 'electron/preload.ts'],
      reporter: ['text-summary', 'html', 'json-summary'],
      reportOnFailure: true,
      thresholds: { lines: 85 },
    },
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], ...patience } },
      { test: { name: 'engine', include: ['test/engine/**/*.test.ts'], globalSetup: [POSTGRES], ...patience } },
      {
        test: { name: 'e2e', include: ['test/e2e/**/*.test.ts'], globalSetup: [POSTGRES, DESKTOP], ...withWindow },
      },
      { test: { name: 'package', include: ['test/package/**/*.test.ts'], globalSetup: [DESKTOP], ...withWindow } },
    ],
  },
});
