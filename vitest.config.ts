import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Tests mostly wait for other processes, so every core gets a worker.
    maxWorkers: '100%',
    setupFiles: ['test/support/isolate.ts'],
    // Many tests start real processes and a browser; these limits only catch a hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
