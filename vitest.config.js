import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Many tests start the real CLI several times, which is slow on a busy machine.
  test: { include: ['test/**/*.test.{ts,tsx}'], testTimeout: 120_000, hookTimeout: 60_000, maxWorkers: '100%' },
});
