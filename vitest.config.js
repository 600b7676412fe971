import { defineConfig } from 'vitest/config';

// Node reads these certificates each time that it starts, which can triple that time. No test needs them.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    // These need root and a lab: `npm run test:libvirt`.
    exclude: ['test/libvirt/**'],
    // Many tests start the real CLI several times, which is slow on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    maxWorkers: '100%',
  },
});
