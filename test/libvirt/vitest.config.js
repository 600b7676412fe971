import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

export default defineConfig({
  test: {
    ...base.test,
    include: ['test/libvirt/*.test.ts'],
    exclude: [],
    setupFiles: ['test/libvirt/support/setup.ts'],
    // All files share one lab.
    maxWorkers: 1,
    // Keeps the guests few.
    maxConcurrency: 2,
    reporters: ['verbose'],
  },
});
